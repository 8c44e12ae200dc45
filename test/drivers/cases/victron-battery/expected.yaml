# The expected results are model-labelled.
source: victronenergy/dbus_modbustcp, attributes.csv
profile: victron
after:
  5:
    alarms:
      a/battery/1 device-error State: major
      a/battery/1 device-error ErrorCode: "major: Battery error 26: the safety contactor has failed"
      a/battery/1 device-error Io/AllowToDischarge: major
      a/generator/0 generator: major
      a/solarcharger/2 device-error Equalization/Pending: minor
  11: { alarms: {}, readings: { a/battery/1/System/NrOfModulesOffline: 2 unknown }, rejected: [11] }
