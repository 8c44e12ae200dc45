about: Quanta's own sensors and records; a slot is not given a name that may be wrong
source: ipmitool/ipmitool 340 and 385
steps:
  - replies: [04 2d b8 -> 00 00 c0 02 80]
    log: [c0 00000060 4c1c00 868034123407, 02 00000000 0100 04 0c 88 6f a1 02 31]
    alarms: [warning temperature DIMM_HOT, critical memory Memory module 0231h]
    texts: [Error 07h of device 8086:1234 in slot 52]
