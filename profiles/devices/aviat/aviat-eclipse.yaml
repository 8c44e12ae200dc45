description: Aviat Eclipse microwave radios
checked: >-
  Recording: readings and the table of events, whose meaning is inferred from it. There was no MIB,
  so traps are events
extends: link-state
recognise:
  answers: 1.3.6.1.4.1.2509.12.8

objects:
  fEventEntry: 1.3.6.1.4.1.2509.12.8.1.2.2.1
  fEventName: { oid: fEventEntry.2, fixed: true }
  fEventState: fEventEntry.3
  fEventSeverity:
    { oid: fEventEntry.4, labels: &severity { 1: critical, 2: major, 3: minor, 4: warning,
      5: information, 6: cleared, 7: indeterminate } }
  fEventSetting: { oid: fEventEntry.13, fixed: true, labels: *severity }
  fMfgSerialNumber: { oid: 1.3.6.1.4.1.2509.12.8.31.2.10.1.2, fixed: true, unknown: Unknown }
  fPerformParametersEntry: 1.3.6.1.4.1.2509.12.8.22.2.1.1
  fPerformParamName: { oid: fPerformParametersEntry.2, fixed: true }
  fPerformParamUnit: { oid: fPerformParametersEntry.3, fixed: true }
  fPerformParamScaleFactor: { oid: fPerformParametersEntry.4, fixed: true }
  fPerformParamReading: fPerformParametersEntry.5

maps:
  level: { information: cleared }
  unit: { Volt: voltage, Celsius: celsius, dBm: rx-level, dB: quality, Mbps: rate }
  factor: { 1: 1, 10: 0.1, 100: 0.01, 1000: 0.001 }

messages:
  - get: fMfgSerialNumber.1.1
    identity: { manufacturer: Aviat Networks, model: Eclipse, serial: $fMfgSerialNumber }

  # The index is the slot and the event's OID. An alarm input that is wired to nothing can stand
  # active, so an input raises only once it has been seen at rest.
  - walk: &events [fEventSeverity, fEventState, fEventName, fEventSetting]
    resource: slot/$index1
    list: whole
    match: { index: '\.2509\.7\.3\.1\.5\.1\.1\.(?P<input>\d+)$' }
    once: { fEventSeverity: cleared }
    raise:
      - { state: $fEventSeverity, code: "${fEventName:kind|contact}", severity: "${state:level}",
          text: $fEventName, qualifier: input $input }

  - walk: *events
    match: { index: '\.2509\.7\.3\.1\.5\.1\.1\.\d+$' }
    ignore: true

  # The state counts changes, so it is odd while an alarm stands. Rows that only sum up those below
  # them have no severity set, and a clock that is not set is no fault.
  - walk: *events
    resource: slot/$index1
    label: Slot $index1
    list: whole
    match: { fEventState: '[13579]$', index: '\.2509\.7\.3\.1\.(?P<alarm>[\d.]+)$' }
    where: { fEventSeverity: &real [critical, major, minor, warning], fEventSetting: *real }
    unless: { fEventName: Date and time not set }
    raise: { code: "${fEventName:kind|equipment}", severity: $fEventSeverity, text: $fEventName,
        qualifier: $alarm }


  - walk: [fPerformParamReading, fPerformParamName, fPerformParamUnit, fPerformParamScaleFactor]
    resource: slot/$index1
    label: Slot $index1
    reading:
      - { name: $fPerformParamName, like: "${fPerformParamUnit:unit}", value: $fPerformParamReading,
          scale: "${fPerformParamScaleFactor:factor}", declared: true }

examples:
  - input: fPerformParamReading.3.1=-3360 fPerformParamName.3.1=RSL fPerformParamUnit.3.1=dBm fPerformParamScaleFactor.3.1=100
    expect: { id: slot/3/RSL, value: -33.6, unit: dBm }
