#!/bin/sh
# Proves `-I open` against Linux's own IPMI driver. It boots Debian's kernel in QEMU, with OpenIPMI's
# simulator or QEMU's own as the BMC, and compares trapline with ipmitool inside the guest.
#
#   apt-get install qemu-system-x86 busybox-static cpio ipmitool openipmi
#   apt-get download linux-image-VERSION-amd64
#   npm run build && scripts/prove-in-band.sh linux-image-*.deb [SERVER.emu]
set -eu
[ $# -ge 1 ] || { echo "usage: $0 KERNEL.deb [SERVER.emu]" >&2; exit 2; }
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
simulator=
trap '[ -z "$simulator" ] || kill "$simulator"; rm -rf "$work"' EXIT
root=$work/root
mkdir -p "$root/bin" "$root/dev" "$root/proc" "$root/tmp" "$root/modules" "$root/app/node_modules" "$work/kernel"

dpkg-deb --fsys-tarfile "$1" | tar -x -C "$work/kernel" --wildcards '*/vmlinuz-*' '*/char/ipmi/*'
for module in ipmi_msghandler ipmi_devintf ipmi_si; do
  find "$work/kernel" -name "$module.ko*" -exec cp {} "$root/modules" \;
done

cp -r "$project/dist" "$project/profiles" "$project/package.json" "$root/app"
for package in commander koffi @koromix zod yaml; do
  cp -rL "$project/node_modules/$package" "$root/app/node_modules"
done
cp "$project/scripts/prove-in-band.mjs" "$root/app"
for program in busybox node ipmitool; do cp -L "$(command -v $program)" "$root/bin"; done
find "$root/bin" "$root/app/node_modules/@koromix" -type f \( -path '*/bin/*' -o -name '*.node' \) \
  -exec ldd {} \; 2>/dev/null | grep -o '/[^ ]*' | sort -u | xargs cp -L --parents -t "$root"

cat > "$root/init" <<'GUEST'
#!/bin/busybox sh
/bin/busybox --install -s /bin
mount -t devtmpfs dev /dev
mount -t proc proc /proc
HOME=/tmp node /app/prove-in-band.mjs
poweroff -f
GUEST
chmod +x "$root/init"
chmod -R a+rX "$root"
chmod 1777 "$root/tmp"
(cd "$root" && find . | cpio --quiet -o -H newc) > "$work/initramfs"

bmc="-device ipmi-bmc-sim,id=b"
if [ $# -ge 2 ]; then
  port=$(node -e 'const s = require("net").createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })')
  printf 'name "bmc"\nset_working_mc 0x20\nserial 15 127.0.0.1 %s codec VM\n' "$port" > "$work/lan.conf"
  ipmi_sim -n -p -c "$work/lan.conf" -f "$2" -s "$work" > "$work/simulator.log" 2>&1 &
  simulator=$!
  bmc="-chardev socket,id=c,host=127.0.0.1,port=$port,reconnect=1 -device ipmi-bmc-extern,id=b,chardev=c"
fi

# shellcheck disable=SC2086
timeout 900 qemu-system-x86_64 -accel tcg -m 1024 -nic none -nographic -no-reboot \
  $bmc -device isa-ipmi-kcs,bmc=b \
  -kernel "$(find "$work/kernel" -type f -name 'vmlinuz-*')" -initrd "$work/initramfs" \
  -append 'console=ttyS0 loglevel=1 panic=-1' < /dev/null | tee "$work/console"
grep -q '^in-band: proved' "$work/console"
