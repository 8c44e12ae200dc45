# The event table holds counts of changes. Without the MIB it is not certain which of them mean an
# active alarm, so none is raised from it.
description: Aviat Eclipse microwave radios
checked: "Recording: readings. There was no MIB, so it has no alarms of its own and traps are events"
extends: link-state
recognise:
  answers: 1.3.6.1.4.1.2509.12.8

objects:
  fPerformParametersEntry: 1.3.6.1.4.1.2509.12.8.22.2.1.1
  fPerformParamName: { oid: fPerformParametersEntry.2, fixed: true }
  fPerformParamUnit: { oid: fPerformParametersEntry.3, fixed: true }
  fPerformParamScaleFactor: { oid: fPerformParametersEntry.4, fixed: true }
  fPerformParamReading: fPerformParametersEntry.5

maps:
  unit: { Volt: voltage, Celsius: celsius, dBm: rx-level, dB: quality, Mbps: rate }
  factor: { 1: 1, 10: 0.1, 100: 0.01, 1000: 0.001 }

messages:
  - get: sysDescr.0
    identity: { manufacturer: Aviat Networks, model: Eclipse }

  - walk: [fPerformParamReading, fPerformParamName, fPerformParamUnit, fPerformParamScaleFactor]
    resource: slot/$index1
    label: Slot $index1
    reading:
      - { name: $fPerformParamName, like: "${fPerformParamUnit:unit}", value: $fPerformParamReading,
          scale: "${fPerformParamScaleFactor:factor}", declared: true }

examples:
  - input: fPerformParamReading.3.1=-3360 fPerformParamName.3.1=RSL fPerformParamUnit.3.1=dBm fPerformParamScaleFactor.3.1=100
    expect: { id: slot/3/RSL, value: -33.6, unit: dBm }
