about: Supermicro's ECC records name the slot
source: arcress0/ipmiutil 3
steps:
  - log: [02 00000000 0100 04 0c 00 6f a0 2a 80, 02 00000000 0100 04 0c 00 6f a0 2a 80, 02 00000000 0100 04 0c 00 6f a1 ff ff]
    alarms: [warning memory-ecc DIMM B1 of CPU 1, critical memory Memory sensor 00h]
    texts: [Correctable ECC memory error (DIMM B1 of CPU 1)]
