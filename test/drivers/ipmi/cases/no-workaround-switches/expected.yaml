about: A wrong owner in an SDR and an illegal record type are found with no setting
source: FreeIPMI's list, Sensors 12 and SEL 5
steps:
  - log: [03 00000060 2000 04 07 60 6f 01 ff ff, 05 00000060 1122 33 44 55 66 77 88 99]
    alarms: [critical fan FAN1 SYS, critical processor Processor sensor 60h]
    sensors: { FAN2 SYS: unknown }
    texts: ["Unknown record: Record type 05h"]
