#!/bin/bash
# Runs the commands of a page, as they are written. Usage: follow.sh PAGE
# It must be root in network and process namespaces of its own, with `trapline` on the path and a
# private /etc and /var/lib. Only sudo and systemctl are stood in for, since no systemd is booted.
set -eu -o pipefail
units=${UNITS:-/usr/lib/systemd/system}

sudo() { "$@"; }
systemctl() {
  [ "$1" = start ]
  local command
  command=$(sed -n 's/^ExecStart=//p' "$units/$2.service")
  # The unit's own command, with no variable of this shell.
  # shellcheck disable=SC2086
  ${AS_SERVICE:-} env -i PATH="$PATH" $command >&2 &
}
if [ -n "${INSTALLED:-}" ]; then
  dpkg() { [ "$2" = "trapline_$(trapline --version)_amd64.deb" ] && mkdir -p /etc/trapline; }
fi

# The two npm commands are what runs this.
commands=$(sed -n '/^```sh$/,/^```$/{/^```/!p}' "$1" | grep -v '^npm ')
eval "$commands"
