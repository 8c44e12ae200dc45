# The expected results are model-labelled.
source: victronenergy/dbus_modbustcp, attributes.csv
profile: victron
after:
  6: &raised
    alarms:
      p/battery/512 InternalFailure InternalFailure: major
      p/digitalinput/1 input: major
      p/solarcharger/279 device-error ErrorCode: "major: Charger error 2: battery voltage too high"
      p/vebus/276 device-error VebusError: "major: VE.Bus error 1: off because another phase is off"
      p/genset/0 generator: "major: Generator error 5: emergency stop"
      p/generator/0 generator: major
  12: *raised
  18: { alarms: {} }
