description: Active alarms of any device with ALARM-MIB (RFC 3877)
checked: The MIB only
extends: site-equipment

objects:
  alarmMIB: 1.3.6.1.2.1.118
  alarmActiveState: alarmMIB.0.2
  alarmClearState: alarmMIB.0.3
  alarmActiveResourceId: alarmMIB.1.2.2.1.10
  alarmActiveDescription: alarmMIB.1.2.2.1.11
  alarmActiveModelPointer: alarmMIB.1.2.2.1.13

maps:
  # The state of an alarm's model, as ITU-ALARM-MIB numbers it.
  modelState: { 1: cleared, 2: indeterminate, 3: warning, 4: minor, 5: major, 6: critical }

messages:
  # The traps carry no description, which the type is taken from, so the table is read at once.
  - trap: [alarmActiveState, alarmClearState]
    refresh: true

  - walk: [alarmActiveResourceId, alarmActiveDescription, alarmActiveModelPointer]
    resource: "${alarmActiveResourceId|device}"
    list: whole
    raise: { code: "${alarmActiveDescription:kind|equipment}",
        qualifier: "${oid.alarmActiveModelPointer.beforeLast}",
        severity: "${oid.alarmActiveModelPointer.last:modelState|indeterminate}",
        text: $alarmActiveDescription }

examples:
  - input: alarmActiveDescription.0.1=Fan alarmActiveModelPointer.0.1=1.3.6.1.2.1.118.1.1.2.1.3.0.12.5
    expect: { kind: raise, type: fan, qualifier: 12, severity: major }
