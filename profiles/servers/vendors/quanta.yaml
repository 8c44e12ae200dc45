# Quanta (QCT). The facts are from a D51's own records, FreeIPMI, and ipmitool and its reports.
name: quanta
manufacturers: [7244]
platform: { netFn: 0x36, command: 0x65, data: [0x4c, 0x1c, 0x00, 0x02] }
sensors:
  - match: { type: 0xc6, label: hot }
    kind: temperature
    every: { name: memory-hot, text: Memory is too hot, severity: warning }
  - match: { type: 0xc5, label: hot }
    kind: temperature
    every: { name: regulator-hot, text: A voltage regulator is too hot, severity: warning }
  - match: { type: 0x13, reading: 0x70 }
    every: { name: io-error, text: Error in the processor's I/O, event: warning }
# On any other board a module keeps its number: a wrong name would have a good one replaced.
modules:
  - products: [21401] # S99Q, also sold as Dell's FS12-TY
    slots: [A0, A1, A2, B0, B1, B2, C0, C1, C2, D0, D1, D2, E0, E1, E2, F0, F1, F2]
  # Boards for AMD claim the platform below, but log under this sensor and count in another way.
  - platform: 2
    numbers: [0x88]
    text: Memory module {slot}h
    fields:
      slot: { byte: 15, as: hex }
  # Boards for Xeon Scalable. Quanta counts processors and slots from 0.
  - platform: 2
    text: DIMM {channel}{slot} of CPU {cpu}
    fields:
      cpu: { byte: 15, bits: [7, 6] }
      channel: { byte: 15, bits: [5, 3], add: 1, most: 6, as: letter }
      slot: { byte: 15, bits: [2, 0] }
records:
  - type: 0xc0
    manufacturer: 7244
    name: PCIe device
    text: Error {error}h of device {vendor}:{device} in slot {slot}
    fields:
      vendor: { byte: 10, length: 2, as: hex }
      device: { byte: 12, length: 2, as: hex }
      slot: { byte: 14 }
      error: { byte: 15, as: hex }
