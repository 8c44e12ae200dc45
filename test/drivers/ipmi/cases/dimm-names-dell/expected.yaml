about: Dell's ECC records name the slot
source: ipmitool's decoding for Dell
steps:
  - log: [02 00000000 b100 04 0c 02 6f a1 c0 04, 02 00000000 b100 04 0c 02 6f a1 c1 30]
    alarms: [critical memory DIMM A3, critical memory DIMM B1 and B2]
