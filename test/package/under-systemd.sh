#!/bin/bash
# Run by bare-box.sh inside a booted Debian, beside the package and the README.
set -eux -o pipefail
cd /root
deb=$(echo trapline_*.deb)
main_pid() { systemctl show --value --property MainPID "$1"; }
sudo() { "$@"; }

for host in 1 10 11 12; do ip address add "192.0.2.$host" dev lo; done
dpkg --install "$deb"
systemctl is-enabled trapline trapline-manager
trapline simulate --listen 192.0.2.10:623 --fault &
eval "$(sed -n '/^```sh$/,/^```$/{/^```/!p}' README.md | grep -v '^npm ')"

# The units allow what the manual says: a reload, and ping.
sed -i 's/^sources:/&\n  - { name: backhaul, type: ping, host: 192.0.2.11 }/' /etc/trapline/trapline.yaml
systemctl reload trapline trapline-manager
until trapline status | grep 'backhaul.* up '; do sleep 1; done

# An upgrade restarts both.
before="$(main_pid trapline) $(main_pid trapline-manager)"
dpkg --install "$deb"
for unit in trapline trapline-manager; do
  systemctl is-active $unit
  if grep -w "$(main_pid $unit)" <<<"$before"; then exit 1; fi
done
trapline test-alarm

# The watchdog leaves a working gateway alone, and restarts one that hangs.
mkdir /etc/systemd/system/trapline.service.d
printf '[Service]\nWatchdogSec=6\nTimeoutAbortSec=1\n' >/etc/systemd/system/trapline.service.d/quick.conf
systemctl daemon-reload
systemctl restart trapline
working=$(main_pid trapline)
sleep 14
test "$(main_pid trapline)" = "$working"
kill -STOP "$working"
while kill -0 "$working"; do sleep 1; done
until systemctl is-active trapline; do sleep 1; done
trapline test-alarm

dpkg --remove trapline
if systemctl is-active trapline || systemctl is-active trapline-manager; then exit 1; fi
touch passed
