# Intel server boards. The facts are from FreeIPMI, OpenBMC's intel-ipmi-oem and Intel's guides to the event log.
name: intel
manufacturers: [343]
sensors:
  - match: { type: 0xf3, reading: 0x03 }
    kind: system-firmware
    states:
      0: { name: state-deasserted, text: State deasserted }
      1: { name: smi-timeout, text: A system management interrupt did not end, severity: major }
  - match: { type: 0xc0, reading: 0x03, products: [40] }
    kind: critical-interrupt
    states:
      0: { name: state-deasserted, text: State deasserted }
      1: { name: fatal-nmi, text: Non-maskable interrupt }
  - match: { type: 0x13, reading: 0x70 }
    states:
      1: { name: link-down, text: A PCIe link went down unexpectedly, severity: critical }
      3: { name: unsupported-request, text: Unsupported PCIe request, event: major }
      13: { name: non-fatal-error, text: Non-fatal PCIe error, event: warning }
    every: { name: fatal-error, text: Fatal PCIe error }
    details: &pci
      text: bus {bus} device {device} function {function}
      fields:
        bus: { byte: 14 }
        device: { byte: 15, bits: [7, 3] }
        function: { byte: 15, bits: [2, 0] }
  - match: { type: 0x13, reading: 0x76 }
    every: { name: fatal-error, text: Fatal PCIe error }
    details: *pci
  - match: { type: 0x13, reading: 0x71 }
    every: { name: correctable-error, text: Correctable PCIe error }
    details: *pci
  - match: { type: 0x13, reading: 0x72 }
    every: { name: correctable-error, text: Correctable error on a link between processors }
  - match: [{ type: 0x13, reading: 0x73 }, { type: 0x13, reading: 0x74 }]
    every: { name: fatal-error, text: Fatal error on a link between processors }
  - match: { type: 0x13, reading: 0x77 }
    states:
      1: { name: half-width, text: A link between processors runs at half width, event: warning }
      2: { name: quarter-width, text: A link between processors runs at a quarter width, event: warning }
  - match: { type: 0x2b, reading: 0x70 }
    states:
      0: { name: upgrading, text: Upgrade started, severity: none }
      1: { name: upgraded, text: Upgrade succeeded, severity: none }
      2: { name: upgrade-failed, text: Upgrade failed, event: major }
  - match: { type: 0x0f, reading: 0x70 }
    states:
      1: { name: bios-recovery, text: BIOS recovery, event: warning }
  - match: { type: 0xd1, reading: 0x70 }
    kind: processor
    states:
      1: { name: dump-failed, text: The dump after an IERR failed, event: warning }
  # The Management Engine is on other makers' boards too.
  - match: { type: 0xdc, reading: 0x75, manufacturers: &engine [343, 7244, 10876, 6569, 11161, 19046] }
    kind: management-subsystem
    every: { name: engine-health, text: The Management Engine reports on its health, event: warning }
  - match: { type: 0xdc, reading: 0x73, manufacturers: *engine }
    kind: management-subsystem
    every: { name: node-manager-health, text: Node Manager reports on its health, event: warning }
  - match: { type: 0xdc, reading: 0x72, manufacturers: *engine }
    kind: power-unit
    every: { name: power-policy, text: A power policy's limit is exceeded, event: warning }
  - match: { type: 0xdc, reading: 0x74, manufacturers: *engine }
    kind: management-subsystem
    every: { name: node-manager-changed, text: Node Manager's capabilities changed, severity: none }
modules:
  - products: [62] # S5500WB
    text: DIMM {channel}{slot} of CPU {cpu}
    fields:
      cpu: { byte: 15, bits: [7, 5], add: 1, most: 2 }
      channel: { byte: 15, bits: [4, 3], add: 1, perCpu: 3, as: letter }
      slot: { byte: 15, bits: [2, 0], add: 1, most: 3 }
  - products: [74, 77, 92, 93, 111, 112, 113] # S2600 boards for Xeon E5
    text: DIMM {channel}{slot} of CPU {cpu}
    fields:
      cpu: { byte: 15, bits: [7, 5], add: 1, most: 2 }
      channel: { byte: 15, bits: [4, 3], add: 1, perCpu: 4, as: letter }
      slot: { byte: 15, bits: [2, 0], add: 1, most: 3 }
  # S2600WF, M50CYP and other boards for Xeon Scalable, whose letters start again at each processor.
  - products: [0x7b, 0x91, 0x98, 0x9a, 0x9c]
    offsets: [0, 1]
    text: DIMM {channel}{slot} of CPU {cpu}
    fields:
      cpu: { byte: 15, bits: [7, 4], add: 1, most: 4 }
      channel: { byte: 15, bits: [3, 0], add: 1, most: 8, as: letter }
      slot: { byte: 14, bits: [7, 4], add: 1, most: 2 }
  # Data 2 holds the rank within the module, so it must not tell modules apart.
  - text: Memory module {slot}h
    fields:
      slot: { byte: 15, as: hex }
