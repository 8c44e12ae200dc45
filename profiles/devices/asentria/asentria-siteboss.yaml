description: Asentria SiteBoss 550 site monitors
checked: "Recording: readings and idle states. MIB only: faults and user-defined traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.3052.10
  answers: 1.3.6.1.4.1.3052.10

objects:
  s550: 1.3.6.1.4.1.3052.10
  esIndexPoint: s550.1.1.1.1.3
  esPointName: { oid: s550.1.1.1.1.4, fixed: true }
  esPointInEventState: s550.1.1.1.1.5
  esPointValueStr: s550.1.1.1.1.7
  pdnMainCurrentValue: s550.1.5.4.1.1.5
  pdnMainVoltageValue: s550.1.5.4.1.1.13
  pdnMainPowerValue: s550.1.5.4.1.1.20
  pdnOutputCurrentValue: s550.1.5.4.1.1.23
  fsStatusName: { oid: s550.1.6.1.1.2, fixed: true }
  fsStatusDeviceState: s550.1.6.1.1.3
  fsStatusVolumePercentLevel: s550.1.6.1.1.7
  fsStatusVolumeInEventState: s550.1.6.1.1.8
  esIndex: s550.2.1.2.1.1
  sysAMSerialNumber: { oid: s550.2.16.15.3, fixed: true }
  trapEventTypeNumber: s550.3.4

maps:
  level: { 0: unknown, 1: major, 2: minor, 3: cleared, 4: minor, 5: major }
  range: { 1: very low, 2: low, 4: high, 5: very high }
  degrees: { F: fahrenheit, C: celsius }
  unit: { Volts: voltage, V: voltage, VDC: voltage, Amps: current, A: current, RPM: speed,
      Hz: frequency }
  # The class of point, and its new state, for each of a trap's event types.
  class: { 10: 2, 11: 2, 12: 1, 13: 1, 14: 1, 15: 1, 16: 1, 17: 3, 18: 3, 19: 3, 20: 3, 21: 3,
      26: 5, 27: 5, 28: 5, 29: 5, 30: 5 }
  state: { 10: 1, 11: 2, 12: 4, 13: 5, 14: 2, 15: 1, 16: 3, 17: 4, 18: 5, 19: 2, 20: 1, 21: 3,
      26: 4, 27: 5, 28: 2, 29: 1, 30: 3 }
  measured: { 1: temperature, 3: humidity, 5: contact }

messages:
  # Stock traps carry only text, and are events.
  - trap: any
    sets: { "esPointInEventState.$esIndex.${trapEventTypeNumber:class}.$esIndexPoint": "${trapEventTypeNumber:state}" }

  - get: [sysDescr.0, sysAMSerialNumber.0]
    identity: { manufacturer: Asentria, serial: $sysAMSerialNumber }

  # The index is the power distributor and its output. The first row also holds the totals.
  - walk: &distributor [pdnMainVoltageValue, pdnMainCurrentValue, pdnMainPowerValue,
                        pdnOutputCurrentValue]
    resource: distributor/$index1
    label: Distributor $index1
    where: { index2: 1 }
    continue: true
    reading:
      - { name: Voltage, like: voltage, value: $pdnMainVoltageValue, scale: 0.001 }
      - { name: Current, like: current, value: $pdnMainCurrentValue, scale: 0.001 }
      - { name: Power, like: power, value: $pdnMainPowerValue }

  - walk: *distributor
    resource: distributor/$index
    label: Distributor $index1 output $index2
    reading: { name: Current, like: current, value: $pdnOutputCurrentValue, scale: 0.001 }

  # The index is the sensor, the class of point, and the point.
  - walk: [esPointInEventState, esPointValueStr, esPointName]
    resource: point/$index
    label: $esPointName
    list: whole
    where: { index2: 2 }
    raise:
      - { state: $esPointInEventState, good: 2, fault: 1, code: "${esPointName:kind|contact}",
          text: The input is active }

  - walk: [esPointInEventState, esPointValueStr, esPointName]
    resource: point/$index
    label: $esPointName
    list: whole
    where: { index2: [1, 3, 5] }
    continue: true
    raise:
      - { state: $esPointInEventState, code: "${index2:measured}", severity: "${state:level}",
          text: "The value is ${state:range}" }

  - walk: [esPointInEventState, esPointValueStr, esPointName]
    resource: point/$index
    label: $esPointName
    where: { index2: 1 }
    match: { esPointValueStr: '^(?P<amount>-?[\d.]+) ?(?P<unit>[CF])' }
    reading:
      - { name: Temperature, like: "${unit:degrees}", value: $amount }

  - walk: [esPointInEventState, esPointValueStr, esPointName]
    resource: point/$index
    label: $esPointName
    where: { index2: 3 }
    reading:
      - { name: Humidity, like: humidity, value: $esPointValueStr }

  - walk: [esPointInEventState, esPointValueStr, esPointName]
    resource: point/$index
    label: $esPointName
    where: { index2: 5 }
    unless: { esPointName: unnamed }
    match: { esPointValueStr: '^(?P<amount>-?[\d.]+) ?(?P<unit>.*)' }
    reading:
      - { name: Value, like: "${unit:unit|count}", value: $amount, unit: $unit }

  - walk: [fsStatusDeviceState, fsStatusName, fsStatusVolumeInEventState,
           fsStatusVolumePercentLevel]
    resource: tank/$index
    label: $fsStatusName
    list: whole
    unless: { fsStatusDeviceState: Unconfigured }
    raise:
      - { state: $fsStatusVolumeInEventState, good: Normal, code: fuel,
          text: The fuel level is $state }
    reading:
      - { name: Fuel level, like: percent, value: $fsStatusVolumePercentLevel, scale: 0.01 }

examples:
  - input: |
      esPointInEventState.7.1.1=5 esPointValueStr.7.1.1="104 F" esPointName.7.1.1=Shelter
    expect: [{ kind: raise, type: temperature, text: "Shelter: The value is very high" },
             { value: 40 }]
