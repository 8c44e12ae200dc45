description: HW group Poseidon site monitors
checked: "Recording: readings and idle states. MIB only: faults and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.21796.3.3
  answers: 1.3.6.1.4.1.21796.3.3

objects:
  poseidon: 1.3.6.1.4.1.21796.3.3
  inpAlarmStateChanged: poseidon.0.1
  sensAlarmStateChanged: poseidon.0.2
  tsTrapAlarmStart: poseidon.0.3
  tsTrapAlarmEnd: poseidon.0.4
  inpName: { oid: poseidon.1.1.3, fixed: true }
  inpAlarmState: { oid: poseidon.1.1.5, labels: { 0: normal, 1: alarm } }
  sensName: { oid: poseidon.3.1.2, fixed: true }
  sensState: { oid: poseidon.3.1.4, labels: { 0: invalid, 1: normal, 2: alarmstate, 3: alarm } }
  sensValue: { oid: poseidon.3.1.6, unknown: -9999 }
  sensUnit:
    { oid: poseidon.3.1.9, fixed: true, labels: { 0: celsius, 1: fahrenheit, 2: kelvin, 3: percent,
      4: volt, 5: miliAmper, 6: noUnit, 7: pulse, 8: switch, 9: dewPoint, 10: absoluteHumidity,
      11: pressure, 12: universal } }

maps:
  level: { normal: cleared, alarmstate: warning, alarm: major, invalid: unknown }
  measured: { celsius: temperature, fahrenheit: temperature, kelvin: temperature,
      percent: humidity }
  unit: { celsius: celsius, fahrenheit: fahrenheit, percent: humidity, volt: voltage,
      dewPoint: celsius }
  quantity: { celsius: Temperature, fahrenheit: Temperature, percent: Humidity, volt: Voltage,
      dewPoint: Dew point }

messages:
  - trap: [inpAlarmStateChanged, sensAlarmStateChanged]
    sets: varbinds

  # One of the two above always follows.
  - trap: [tsTrapAlarmStart, tsTrapAlarmEnd]
    ignore: true

  - get: sysDescr.0
    identity: { manufacturer: HW group }

  - walk: [inpName, inpAlarmState]
    resource: input/$index
    label: $inpName
    list: whole
    raise:
      - { state: $inpAlarmState, fault: alarm, code: "${inpName:kind|contact}",
          text: The input is active }

  - walk: [sensName, sensState, sensUnit, sensValue]
    resource: sensor/$index
    label: $sensName
    list: whole
    raise:
      - { state: $sensState, code: "${sensUnit:measured|contact}", severity: "${state:level}",
          text: The value is out of range }
      - { state: $sensState, fault: invalid, code: sensor }
    reading:
      - { name: "${sensUnit:quantity|Value}", like: "${sensUnit:unit|count}", value: $sensValue,
          scale: 0.1 }

examples:
  - input: |
      sensState.1=alarm sensUnit.1=percent
      sensAlarmStateChanged sensState.1=normal sensValue.1=296 sensUnit.1=percent
    expect:
      - { kind: raise, type: humidity, severity: major, text: The value is out of range }
      - { kind: clear, type: humidity }
      - { kind: clear, type: sensor }
      - { id: sensor/1/Humidity, value: 29.6 }
