about: A wrong scanning bit, and a record that hardly looks like an event, need settings
source: FreeIPMI's list, Sensors 12 and 17 and SEL 5
settings: { workarounds: [assumebmcowner, ignore-scanning-disabled, assumesystemevent] }
steps:
  - log: [00 00000060 2000 00 07 60 6f 01 ff ff]
    alarms: [critical fan FAN1 SYS, critical fan FAN2 SYS, critical processor Processor sensor 60h]
