description: Sensors of any device with ENTITY-SENSOR-MIB (RFC 3433)
checked: The MIB only
extends: site-equipment

objects:
  entPhysicalName: { oid: 1.3.6.1.2.1.47.1.1.1.1.7, fixed: true }
  entPhySensorEntry: 1.3.6.1.2.1.99.1.1.1
  entPhySensorType:
    { oid: entPhySensorEntry.1, fixed: true, labels: { 1: other, 2: unknown, 3: voltsAC, 4: voltsDC,
      5: amperes, 6: watts, 7: hertz, 8: celsius, 9: percentRH, 10: rpm, 11: cmm, 12: truthvalue } }
  entPhySensorScale:
    { oid: entPhySensorEntry.2, fixed: true, labels: { 1: yocto, 2: zepto, 3: atto, 4: femto,
      5: pico, 6: nano, 7: micro, 8: milli, 9: units, 10: kilo, 11: mega, 12: giga, 13: tera,
      14: exa, 15: peta, 16: zetta, 17: yotta } }
  entPhySensorPrecision: { oid: entPhySensorEntry.3, fixed: true }
  entPhySensorValue: { oid: entPhySensorEntry.4, unknown: [-1000000000, 1000000000] }
  entPhySensorOperStatus:
    { oid: entPhySensorEntry.5, labels: { 1: ok, 2: unavailable, 3: nonoperational } }

maps:
  sensorKind: { voltsAC: voltage, voltsDC: voltage, amperes: current, watts: power,
      hertz: frequency, celsius: celsius, percentRH: humidity, rpm: speed }
  sensorName: { voltsAC: Voltage, voltsDC: Voltage, amperes: Current, watts: Power,
      hertz: Frequency, celsius: Temperature, percentRH: Humidity, rpm: Speed }
  sensorScale: { yocto: 1e-24, zepto: 1e-21, atto: 1e-18, femto: 1e-15, pico: 1e-12, nano: 1e-9,
      micro: 1e-6, milli: 1e-3, units: 1, kilo: 1e3, mega: 1e6, giga: 1e9, tera: 1e12, peta: 1e15,
      exa: 1e18, zetta: 1e21, yotta: 1e24 }
  # A precision below 1 is a count of accurate digits, and moves no point.
  sensorPoint: { 1: 1e-1, 2: 1e-2, 3: 1e-3, 4: 1e-4, 5: 1e-5, 6: 1e-6, 7: 1e-7, 8: 1e-8, 9: 1e-9 }

messages:
  - walk: [entPhySensorValue, entPhySensorOperStatus, entPhySensorType, entPhySensorScale,
           entPhySensorPrecision]
    with: entPhysicalName.$index
    resource: sensor/$index
    label: "${entPhysicalName|Sensor}"
    unless: { entPhySensorOperStatus: [unavailable, nonoperational] }
    continue: true
    reading:
      - { name: "${entPhySensorType:sensorName|Value}",
          like: "${entPhySensorType:sensorKind|count}", value: $entPhySensorValue,
          scale: ["${entPhySensorScale:sensorScale}", "${entPhySensorPrecision:sensorPoint|1}"] }

  # Empty slots have sensors that never work.
  - walk: [entPhySensorValue, entPhySensorOperStatus, entPhySensorType, entPhySensorScale,
           entPhySensorPrecision]
    with: entPhysicalName.$index
    resource: sensor/$index
    label: "${entPhysicalName|Sensor}"
    list: whole
    once: { entPhySensorOperStatus: ok }
    raise:
      - { state: $entPhySensorOperStatus, fault: nonoperational, code: sensor,
          text: The sensor does not work }

examples:
  - input: |
      entPhySensorValue.7=12100 entPhySensorOperStatus.7=1 entPhySensorType.7=4 entPhySensorScale.7=8 entPhySensorPrecision.7=0 entPhysicalName.7=PSU
      entPhySensorOperStatus.7=3
    expect: [{ name: PSU voltage, value: 12.1, unit: Volts }, { kind: raise, type: sensor }]
