about: Quanta's boards name a module only if they give the platform for Xeon Scalable, and are not for AMD
source: ipmitool's decoding for Quanta, and ipmitool/ipmitool 385
steps:
  - log: [02 00000000 0100 04 0c 87 6f a1 02 09]
    alarms: [critical memory Memory module 0209h]
  - replies: [36 65 4c1c0002 -> 00 02]
    restart: true
    log: [02 00000000 0100 04 0c 87 6f a1 02 51, 02 00000000 0100 04 0c 88 6f a1 02 31]
    alarms:
      - critical memory Memory module 0209h
      - critical memory DIMM C1 of CPU 1
      - critical memory Memory module 31h
