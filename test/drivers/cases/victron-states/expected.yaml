# The expected results are model-labelled.
source: victronenergy/dbus_modbustcp, attributes.csv
profile: victron
after:
  12:
    alarms:
      p/inverter/288 device-error State: major
      p/battery/1 device-error ErrorCode: major
      p/vebus/276 device-error Bms/Error: major
      p/tank/20 sensor: "minor: The sensor is disconnected"
      p/temperature/24 sensor: minor
      p/genset/40 device-error StatusCode: major
      p/genset/40 device-error Error/0: "major: The device reports error dse:e-4097"
      p/evcharger/40 device-error Status: major
      p/system/0 mains GridLost: major
      p/vebus/276 overload L2/Overload: warning
      p/solarcharger/279 device-error ErrorCode: major
      p/pvinverter/20 device-error ErrorCode: major
  24: { alarms: {} }
