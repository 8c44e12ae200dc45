about: States that no profile knows are unknown, until the source names them
source: thomas-krenn/check_ipmi_sensor_v3 67
steps:
  - alarms: []
    sensors: { Power On Status: unknown OEM state 0, Riser Health: unknown OEM state 2 }
    notes: { Riser Health: "oem-c7: state-2" }
  - settings: { severities: { oem-c4: { state-0: none }, oem: { state-2: minor } } }
    alarms: [minor hardware Riser Health]
    sensors: { Power On Status: ok, Riser Health: minor }
  # A fault that the SDR does not list, and a state with two meanings.
  - replies: [04 2d 03 -> 00 00 c0 09 80, 04 2d 04 -> 00 00 c0 10 80]
    alarms: [minor hardware Riser Health]
    sensors: { PSU Status: unknown, Link State: unknown }
