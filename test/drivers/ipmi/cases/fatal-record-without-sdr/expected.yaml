about: The BIOS logs under sensors that have no SDR
source: FreeIPMI's list, SEL 6
steps:
  - log:
      - 02 00000000 0100 04 07 60 6f 00 ff ff
      - 02 00000000 0100 04 07 61 6f 0b ff ff
      - 02 00000000 0100 04 0c 00 6f a4 1b 81
      - 02 00000000 0100 04 07 62 6f 0a ff ff
    alarms:
      - critical processor Processor sensor 60h
      - critical processor Processor sensor 61h
      - major memory DIMM A2 of CPU 2
    operatorClears: true
  - log: [02 00000000 0100 04 07 60 ef 00 ff ff]
    alarms: [critical processor Processor sensor 61h, major memory DIMM A2 of CPU 2]
