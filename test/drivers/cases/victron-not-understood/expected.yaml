# The expected results are model-labelled.
source: Paths and values that the profile does not know
profile: victron
after:
  7:
    alarms: { p/vebus/276 device-error State: major, p/battery/512 battery-low LowVoltage: indeterminate }
    readings: { p/battery/512/Errors/SmartLithium/Voltage: 1 unknown, p/battery/512/Soc: 80 ok }
    rejected: [1, 2, 4]
  8:
    alarms: { p/vebus/276 device-error State: major, p/battery/512 battery-low LowVoltage: indeterminate }
    readings: { p/battery/512/Errors/SmartLithium/Voltage: null unknown }
    rejected: [1, 2, 4, 8]
