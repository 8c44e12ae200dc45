about: Intel's own sensors and records
source: FreeIPMI's tables
steps:
  - replies: [04 2d 06 -> 00 00 c0 02 80]
    log: [02 00000000 3300 04 13 04 70 a1 81 1a, 02 00000000 3300 04 0c 02 6f a1 02 29]
    alarms: [major firmware SMI Timeout, critical bus-error Critical interrupt sensor 04h, critical memory DIMM F2 of CPU 2]
    texts: [bus 129 device 3 function 2]
