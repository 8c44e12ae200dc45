#!/bin/bash
# Tries the amd64 package in a minimal Debian that has no network, Node.js or compiler.
# Run it as root, after `npm run package`. BOX names a folder that debootstrap has already filled.
set -euo pipefail
cd "$(dirname "$0")/../.."
version=$(node -p 'require("./package.json").version')
deb=trapline_${version}_amd64.deb
work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
box=$work/box
step() { printf '\n== %s\n' "$*"; }

step 'Size and lintian'
for file in release/*"$version"*; do test "$(stat -c %s "$file")" -le 60000000; done
lintian --allow-root --fail-on error release/*"$version"*.deb

step 'A minimal Debian'
if [ -n "${BOX:-}" ]; then cp -a "$BOX" "$box"; else debootstrap --variant=minbase bookworm "$box" >/dev/null; fi
cp "release/$deb" "release/trapline-$version-linux-amd64.tar.gz" README.md test/docs/follow.sh "$box/root"
for name in journal manager; do gunzip <"test/journal/samples/v1/$name.db.gz" >"$box/root/$name.db"; done

# Each call has a network of its own, with loopback alone, and its processes end with it.
inside() {
  # shellcheck disable=SC2016
  unshare --net --mount --pid --kill-child bash -ec '
    ip link set lo up
    for host in 1 10 11 12; do ip address add 192.0.2.$host dev lo; done
    sysctl -qw net.ipv4.ip_unprivileged_port_start=0
    mount -t proc proc "$0/proc"
    env -i HOME=/root PATH=/usr/sbin:/usr/bin DEB="$1" "$(command -v chroot)" "$0" bash -eo pipefail -c "cd; $2"' \
    "$box" "$deb" "$1"
}

step 'It installs'
inside 'if command -v node || command -v cc; then exit 1; fi
  dpkg --install $DEB
  id trapline
  test -f /usr/share/man/man1/trapline-run.1.gz -a -f /usr/share/bash-completion/completions/trapline'

step 'The tutorial'
inside 'bash follow.sh /usr/share/doc/trapline/docs/tutorial.md' | tee "$work/tutorial"
grep -q 'raised major.*PSU2' "$work/tutorial"
grep -q 'cleared.*PSU2' "$work/tutorial"

step "The README's path, with the services under their own user"
inside 'trapline simulate --listen 192.0.2.10:623 --fault &
  AS_SERVICE="setpriv --reuid trapline --regid trapline --init-groups" bash follow.sh README.md' | tee "$work/readme"
grep -q 'noc *confirmed' "$work/readme"

step 'An upgrade keeps the configuration, and copies the old state before it migrates it'
inside 'sha256sum /etc/trapline/* >sums
  rm -r /var/lib/trapline/* /var/lib/trapline-manager/*
  install -o trapline -m 600 journal.db /var/lib/trapline
  install -o trapline -m 600 manager.db /var/lib/trapline-manager
  dpkg --install $DEB
  sha256sum --check sums
  service="setpriv --reuid trapline --regid trapline --init-groups"
  $service trapline run & $service trapline manager --quiet --config /etc/trapline/manager.yaml &
  trapline log | tail -3
  trapline alarms --config /etc/trapline/manager.yaml
  test -s /var/lib/trapline-manager/before-upgrade-1/manager.db'

step 'Removal keeps the state'
inside 'dpkg --remove trapline
  test ! -e /usr/bin/trapline -a -f /etc/trapline/trapline.yaml
  dpkg --purge trapline
  test ! -e /etc/trapline -a -f /var/lib/trapline/journal.db -a -f /var/lib/trapline-manager/manager.db'

step 'The tarball runs the demo'
inside 'tar -xzf trapline-*.tar.gz -C /opt; /opt/trapline-*/bin/trapline demo --duration 5s | tail -2'

step 'Under a booted systemd'
booted=$work/booted
debootstrap --variant=minbase --include=systemd,dbus,iproute2 bookworm "$booted" >/dev/null
cp "release/$deb" README.md test/package/under-systemd.sh "$booted/root"
cat >"$booted/etc/systemd/system/check.service" <<'END'
[Unit]
SuccessAction=poweroff-force
FailureAction=poweroff-force
[Service]
Type=oneshot
ExecStart=/root/under-systemd.sh
StandardOutput=file:/root/check.log
TimeoutStartSec=300
END
systemd-nspawn --quiet --register=no --keep-unit --private-network --console=passive \
  --directory "$booted" --boot systemd.unit=check.service >/dev/null
test -f "$booted/root/passed" || { tail -40 "$booted/root/check.log"; exit 1; }

step 'All passed'
