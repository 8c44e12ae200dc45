# Quanta (QCT). The facts are from a D51's own records and from ipmitool.
# A memory module keeps its number: boards that look alike over IPMI give it different meanings,
# and a wrong name would have a good module replaced.
name: quanta
manufacturers: [7244]
sensors:
  - match: { type: 0xc6, label: hot }
    kind: temperature
    every: { name: memory-hot, text: Memory is too hot, severity: warning }
  - match: { type: 0xc5, label: hot }
    kind: temperature
    every: { name: regulator-hot, text: A voltage regulator is too hot, severity: warning }
  - match: { type: 0x13, reading: 0x70 }
    every: { name: io-error, text: Error in the processor's I/O, event: warning }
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
