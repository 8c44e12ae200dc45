about: Parts that were never fitted are absent, and one of them reads 0
source: thomas-krenn/check_ipmi_sensor_v3 51 and 67, canonical/hardware-observer-operator 539
steps:
  - alarms: [major fan Fan3]
    sensors: { CP Left Pres: ok, SAS Mod Presence: ok }
    notes: { Fan2: not fitted }
