description: Eaton DC plants with an SC200 controller
checked: "Recording: an SC200's readings and an active input. MIB only: the alarm table and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.1918.2.13
  answers: 1.3.6.1.4.1.1918.2.13

objects:
  rps-SC200: 1.3.6.1.4.1.1918.2.13
  system-Type: { oid: rps-SC200.10.10.30, fixed: true }
  software-Version: { oid: rps-SC200.10.20.30, fixed: true }
  serial-Number: { oid: rps-SC200.10.20.90, fixed: true }
  ac-Voltage: { oid: rps-SC200.10.40.10, unknown: 2147483647 }
  load-Current: { oid: rps-SC200.10.50.10, unknown: 2147483647 }
  system-Power: { oid: rps-SC200.10.50.20, unknown: [255, 2147483647] }
  load-Power: { oid: rps-SC200.10.50.30, unknown: 2147483647 }
  rectifier-Current: { oid: rps-SC200.10.60.20, unknown: 2147483647 }
  highest-Rectifier-Heatsink-Temperature: { oid: rps-SC200.10.60.29, unknown: 2147483647 }
  rectifier-Reported-AC-Voltage: { oid: rps-SC200.10.60.30.1.90, unknown: 2147483647 }
  rectifier-Reported-Voltage: { oid: rps-SC200.10.60.30.1.95, unknown: 2147483647 }
  rectifier-Reported-Current: { oid: rps-SC200.10.60.30.1.100, unknown: 2147483647 }
  rectifier-Output-Power: { oid: rps-SC200.10.60.30.1.105, unknown: 2147483647 }
  rectifier-Heatsink-Temperature: { oid: rps-SC200.10.60.30.1.110, unknown: 2147483647 }
  rectifier-Registration-State:
    { oid: rps-SC200.10.60.30.1.120, labels: { 0: not-Detected, 1: detected, 2: registered,
      3: comms-Lost, 4: missing, 5: rebooting } }
  bus-Voltage: { oid: rps-SC200.10.70.10.20, unknown: 2147483647 }
  analog-Input-Index: rps-SC200.10.90.10.30.1.1
  ai-Value: { oid: rps-SC200.10.90.10.30.1.40, unknown: 2147483647 }
  ai-Status: { oid: rps-SC200.10.90.10.30.1.50, fixed: true, labels: { 0: disabled, 1: enabled } }
  ai-Name: { oid: rps-SC200.10.90.10.30.1.60, fixed: true }
  ai-Units:
    { oid: rps-SC200.10.90.10.30.1.70, fixed: true, labels: { 30: none, 31: volts, 32: milli-Amps,
      33: amps, 34: kilo-Amps, 35: degree-celsius, 36: kilo-Watts, 37: percent, 38: volts-AC,
      39: volts-DC, 40: amps-AC, 41: amps-DC, 42: litre, 43: litre-Per-Sec,
      44: cubic-Meter-Per-Hour, 45: pascal, 46: kilo-Pascal, 47: mmH2O,
      48: percent-Relative-Humidity, 49: rpm, 50: hertz, 51: kilo-Volt-Amps, 52: kilo-Watt-Hour } }
  mains-Fail:
    { oid: rps-SC200.10.90.15.10, labels: { 0: ok, 1: failed, 2: unavailable, 3: missing } }
  digital-Input-Index: rps-SC200.10.90.40.1.1
  di-State:
    { oid: rps-SC200.10.90.40.1.20, labels: &Alarm-Active-State { 0: not-Active, 1: active-Warning,
      2: active-Major, 3: active-Minor, 4: reserved, 5: active-Critical, 6: active-Control } }
  di-Name: { oid: rps-SC200.10.90.40.1.50, fixed: true }
  battery-Temperature: { oid: rps-SC200.10.100.30, unknown: 2147483647 }
  battery-Current: { oid: rps-SC200.10.100.40, unknown: 2147483647 }
  battery-Charge-State:
    { oid: rps-SC200.10.100.45, labels: { 100: float, 101: discharge, 102: charge,
      103: unavailable } }
  alarm-Index: rps-SC200.10.110.10.1.1
  alarm-Name: { oid: rps-SC200.10.110.10.1.20, fixed: true }
  alarm-State: { oid: rps-SC200.10.110.10.1.40, labels: *Alarm-Active-State }
  smart-Alarm-Index: rps-SC200.10.110.20.1.1
  smart-Alarm-Name: { oid: rps-SC200.10.110.20.1.20, fixed: true }
  smart-Alarm-State: { oid: rps-SC200.10.110.20.1.100, labels: *Alarm-Active-State }
  trap-Alarm-Origin:
    { oid: rps-SC200.10.111.10, labels: { 0: system-Alarm, 1: ai-High, 2: ai-Low, 3: di,
      4: smart-Alarm } }
  trap-Alarm-Number: rps-SC200.10.111.12
  trap-Alarm-Keep-Severity:
    { oid: rps-SC200.10.111.14, labels: { 1: critical, 2: major, 3: minor, 4: warning,
      5: cleared } }
  major-Alarm-Active: rps-SC200.20.100
  major-AI-High-Active: rps-SC200.20.101
  major-AI-Low-Active: rps-SC200.20.102
  major-DI-Active: rps-SC200.20.103
  major-Smart-Active: rps-SC200.20.104
  minor-Alarm-Active: rps-SC200.20.200
  minor-AI-High-Active: rps-SC200.20.201
  minor-AI-Low-Active: rps-SC200.20.202
  minor-DI-Active: rps-SC200.20.203
  minor-Smart-Active: rps-SC200.20.204
  warning-Alarm-Active: rps-SC200.20.300
  warning-AI-High-Active: rps-SC200.20.301
  warning-AI-Low-Active: rps-SC200.20.302
  warning-DI-Active: rps-SC200.20.303
  warning-Smart-Active: rps-SC200.20.304
  alarm-Inactive: rps-SC200.20.400
  ai-High-Inactive: rps-SC200.20.401
  ai-Low-Inactive: rps-SC200.20.402
  di-Inactive: rps-SC200.20.403
  smart-Inactive: rps-SC200.20.404
  critical-Alarm-Active: rps-SC200.20.600
  critical-AI-High-Active: rps-SC200.20.601
  critical-AI-Low-Active: rps-SC200.20.602
  critical-DI-Active: rps-SC200.20.603
  critical-Smart-Active: rps-SC200.20.604
  global: rps-SC200.20.700

maps:
  level: { not-Active: cleared, active-Control: cleared, reserved: unknown, active-Warning: warning,
      active-Minor: minor, active-Major: major, active-Critical: critical }
  stateOf: { cleared: not-Active, warning: active-Warning, minor: active-Minor, major: active-Major,
      critical: active-Critical }
  table: { system-Alarm: alarm-State, di: di-State, smart-Alarm: smart-Alarm-State }
  alarm: { 0: low-voltage, 1: low-voltage, 2: high-voltage, 3: high-voltage, 4: rectifier,
      5: rectifier, 6: communication, 7: communication, 8: mains, 9: mains, 10: overload, 11: fuse,
      12: fuse, 13: battery-worn, 15: fan, 16: disconnect, 17: disconnect, 18: maintenance,
      19: disconnect, 20: disconnect, 21: maintenance, 22: too-cold, 23: too-hot, 24: sensor,
      25: maintenance, 26: maintenance, 27: maintenance, 28: sensor, 29: discharging, 30: battery,
      31: rectifier, 32: overload, 33: too-hot, 34: mains, 35: mains, 36: mains, 37: mains,
      38: mains, 39: mains, 40: mains, 42: fan, 43: configuration, 45: communication, 49: battery }
  unit: { volts: voltage, volts-AC: voltage, volts-DC: voltage, amps: current, amps-AC: current,
      amps-DC: current, degree-celsius: celsius, percent: percent,
      percent-Relative-Humidity: humidity, rpm: speed, hertz: frequency }

# A trap's name begins with its severity.
phrases:
  trapState: { not-Active: inactive, active-Warning: warning, active-Minor: minor,
      active-Major: major, active-Critical: critical }
  trapLevel: { cleared: inactive, warning: warning, minor: minor, major: major, critical: critical }

messages:
  - trap: [critical-Alarm-Active, major-Alarm-Active, minor-Alarm-Active, warning-Alarm-Active,
           alarm-Inactive]
    sets: { "alarm-State.${alarm-Index}": "${trap:trapState}" }

  - trap: [critical-DI-Active, major-DI-Active, minor-DI-Active, warning-DI-Active, di-Inactive]
    sets: { "di-State.${digital-Input-Index}": "${trap:trapState}" }

  - trap: [critical-Smart-Active, major-Smart-Active, minor-Smart-Active, warning-Smart-Active,
           smart-Inactive]
    sets: { "smart-Alarm-State.${smart-Alarm-Index}": "${trap:trapState}" }

  - trap: global
    sets: { "${trap-Alarm-Origin:table}.${trap-Alarm-Number}": "${trap-Alarm-Keep-Severity:stateOf}" }

  # No object holds the state of an analog input's alarm.
  - trap: [critical-AI-High-Active, major-AI-High-Active, minor-AI-High-Active,
           warning-AI-High-Active, ai-High-Inactive]
    resource: "analog/${analog-Input-Index}"
    label: "${ai-Name}"
    raise: { code: contact, qualifier: high, severity: "${trap:trapLevel}",
        text: The value is too high, operatorClears: true }

  - trap: [critical-AI-Low-Active, major-AI-Low-Active, minor-AI-Low-Active, warning-AI-Low-Active,
           ai-Low-Inactive]
    resource: "analog/${analog-Input-Index}"
    label: "${ai-Name}"
    raise: { code: contact, qualifier: low, severity: "${trap:trapLevel}",
        text: The value is too low, operatorClears: true }

  - walk: [alarm-State, alarm-Name]
    list: whole
    raise:
      - { state: "${alarm-State}", code: "${index:alarm|equipment}", severity: "${state:level}",
          text: "${alarm-Name}", qualifier: $index }

  - walk: [di-Name, di-State]
    resource: input/$index
    label: "${di-Name}"
    list: whole
    raise:
      - { state: "${di-State}", code: "${di-Name:kind|contact}", severity: "${state:level}",
          text: The input is active }

  - walk: [smart-Alarm-State, smart-Alarm-Name]
    resource: smart-alarm/$index
    list: whole
    raise:
      - { state: "${smart-Alarm-State}", code: "${smart-Alarm-Name:kind|equipment}",
          severity: "${state:level}", text: "${smart-Alarm-Name}" }

  - get: [system-Type.0, serial-Number.0, software-Version.0, mains-Fail.0, bus-Voltage.0,
          ac-Voltage.0, load-Current.0, load-Power.0, rectifier-Current.0, system-Power.0,
          highest-Rectifier-Heatsink-Temperature.0, battery-Current.0, battery-Temperature.0,
          battery-Charge-State.0]
    list: whole
    identity: { manufacturer: Eaton, model: "${system-Type}", serial: "${serial-Number}",
        firmware: "${software-Version}" }
    raise:
      - { state: "${mains-Fail}", fault: failed, code: mains }
    reading:
      - { name: System voltage, like: voltage, value: "${bus-Voltage}", scale: 0.01 }
      - { name: Mains voltage, like: voltage, value: "${ac-Voltage}" }
      - { name: Load current, like: current, value: "${load-Current}" }
      - { name: Load power, like: power, value: "${load-Power}", scale: 10 }
      - { name: Rectifier current, like: current, value: "${rectifier-Current}" }
      - { name: Rectifier load, like: load, value: "${system-Power}" }
      - { name: Rectifier temperature, like: celsius,
          value: "${highest-Rectifier-Heatsink-Temperature}" }
      - { name: Battery current, like: current, value: "${battery-Current}" }
      - { name: Battery temperature, like: celsius, value: "${battery-Temperature}" }
      - { name: Battery mode, like: state, value: "${battery-Charge-State}" }

  # The table has a row for every possible rectifier, so only those that are there are read.
  - walk: rectifier-Registration-State
    with: [rectifier-Reported-AC-Voltage.$index, rectifier-Reported-Voltage.$index,
        rectifier-Reported-Current.$index, rectifier-Output-Power.$index,
        rectifier-Heatsink-Temperature.$index]
    resource: rectifier/$index
    label: Rectifier $index
    list: whole
    unless: { rectifier-Registration-State: not-Detected }
    raise:
      - { state: "${rectifier-Registration-State}", fault: [comms-Lost, missing],
          code: communication, severity: minor, text: It no longer answers }
    reading:
      - { name: Input voltage, like: voltage, value: "${rectifier-Reported-AC-Voltage}" }
      - { name: Output voltage, like: voltage, value: "${rectifier-Reported-Voltage}", scale: 0.01 }
      - { name: Output current, like: current, value: "${rectifier-Reported-Current}" }
      - { name: Load, like: load, value: "${rectifier-Output-Power}", scale: 0.1 }
      - { name: Temperature, like: celsius, value: "${rectifier-Heatsink-Temperature}" }

  - walk: [ai-Status, ai-Name, ai-Units, ai-Value]
    resource: analog/$index
    label: "${ai-Name}"
    where: { ai-Status: enabled }
    reading:
      - { name: Value, like: "${ai-Units:unit|count}", value: "${ai-Value}", scale: 0.01 }

examples:
  - input: |
      alarm-State.9=active-Major alarm-Name.9="AC Fail"
      alarm-Inactive alarm-Index.9=9
    expect:
      - { kind: raise, type: mains, severity: major, text: AC Fail }
      - { kind: clear, type: mains }
