about: Faults that only Get Chassis Status shows
source: prometheus-community/ipmi_exporter 144
steps:
  - alarms: []
  - replies: [00 01 -> 00 01 00 04 00]
    alarms: [major drive Chassis]
    sensors: { Chassis: major Drive fault }
  - replies: [00 01 -> 00 01 00 08 00]
    alarms: [major fan Chassis]
  - replies: [00 01 -> 00 09 00 01 00]
    alarms: [major power-unit Chassis, major intrusion Chassis]
  - replies: [00 01 -> d5]
    alarms: [major power-unit Chassis, major intrusion Chassis]
  - replies: [00 01 -> 00 01 00 00 00]
    alarms: []
