# The status numbers and the tables named in the second varbind are unconfirmed against a
# running Server Administrator.
description: The traps of Dell's OpenManage Server Administrator
enterprise: 1.3.6.1.4.1.674.10892.1

maps:
  status: { indeterminate: 2, cleared: 3, warning: 4, minor: 4, major: 5, critical: 6 }
  state:
    indeterminate: Unknown
    cleared: OK (Normal)
    warning: Non-Critical (Warning)
    minor: Non-Critical (Warning)
    major: Critical (Failed)
    critical: Non-Recoverable
  redundancy: { cleared: Normal, warning: Degraded, minor: Degraded, indeterminate: Unknown, default: Lost }
  news:
    cleared: returned to a normal value
    warning: detected a warning value
    minor: detected a warning value
    major: detected a failure value
    critical: detected a non-recoverable value

# A line whose placeholder has no value is left out.
varbinds:
  - &system { oid: .5000.10.1.0, text: "{source}" }
  - &index { oid: .5000.10.2.0, objectId: ".{table}.1.2.1.{knownSensorIndex}", otherwise: "0.0" }
  - oid: .5000.10.3.0
    text: |-
      {headline}
      Sensor location: {sensor}
      Chassis location: {site} {source}
      Previous state was: {previousSeverity|state}
      {detail}
  - &status { oid: .5000.10.4.0, integer: "{severity|status}" }
  - &previous { oid: .5000.10.5.0, integer: "{previousSeverity|status}" }
  - &data { oid: .5000.10.6.0, hex: "" }

traps:
  - match: { qualifier: thermal-trip }
    number: { major: 1004, critical: 1004 }
    values:
      table: "700.20"
      headline: Thermal shutdown protection has been initiated
      detail: "{text}"

  - match: { type: system, kind: event, qualifier: [completed, "?-completed", pxe-completed, "*rom-completed"] }
    number: 1001
    values: { table: "300.10", headline: Startup complete, detail: "{text}" }

  - match: { type: temperature }
    number: { cleared: 1052, warning: 1053, minor: 1053, major: 1054, critical: 1055 }
    values:
      table: "700.20"
      headline: Temperature sensor {severity|news}
      detail: "Temperature sensor value (in Degrees Celsius): {reading}"

  - match: { type: fan }
    number: { cleared: 1102, warning: 1103, minor: 1103, major: 1104, critical: 1105 }
    values:
      table: "700.12"
      headline: Fan sensor {severity|news}
      detail: "Fan sensor value (in {unit}): {reading}"

  - match: { type: voltage }
    number: { cleared: 1152, warning: 1153, minor: 1153, major: 1154, critical: 1155 }
    values:
      table: "600.20"
      headline: Voltage sensor {severity|news}
      detail: "Voltage sensor value (in Volts): {reading}"

  - match: { type: current }
    number: { cleared: 1202, warning: 1203, minor: 1203, major: 1204, critical: 1205 }
    values:
      table: "600.30"
      headline: Current sensor {severity|news}
      detail: "Current sensor value (in {unit}): {reading}"

  - match: { type: intrusion }
    number: { cleared: 1252, warning: 1254, minor: 1254, major: 1254, critical: 1254 }
    values:
      table: "300.70"
      headline: { cleared: Chassis intrusion returned to normal, default: Chassis intrusion detected }
      detail: { cleared: "Chassis intrusion state: Closed", default: "Chassis intrusion state: Open" }

  - match: { type: redundancy }
    number: { cleared: 1304, warning: 1305, minor: 1305, major: 1306, critical: 1306 }
    values:
      table: "600.10"
      headline:
        cleared: Redundancy regained
        warning: Redundancy degraded
        minor: Redundancy degraded
        default: Redundancy lost
    varbinds:
      - *system
      - *index
      - oid: .5000.10.3.0
        text: |-
          {headline}
          Redundancy unit: {sensor}
          Chassis location: {site} {source}
          Previous redundancy state was: {previousSeverity|redundancy}
          Number of devices required for full redundancy: Unknown
      - *status
      - *previous
      - *data

  - match: { type: power-supply, qualifier: "input-*" }
    number: { cleared: 1502, indeterminate: 1501, default: 1504 }
    values:
      table: "600.42"
      headline:
        cleared: AC power has been restored
        indeterminate: Power cord is not being monitored
        default: AC power has been lost
    varbinds: &short
      - *system
      - *index
      - oid: .5000.10.3.0
        text: |-
          {headline}
          Sensor location: {sensor}
          Chassis location: {site} {source}
      - *status
      - *previous
      - *data

  - match: { type: power-supply }
    number: { cleared: 1352, warning: 1353, minor: 1353, default: 1354 }
    values:
      table: "600.12"
      headline:
        cleared: Power supply returned to normal
        warning: Power supply detected a warning
        minor: Power supply detected a warning
        default: Power supply detected a failure
      detail: "{text}"

  # To Dell a supply that is pulled has failed, however mild the alarm.
  - match: { type: part-missing, subsystem: power }
    number: { cleared: 1352, default: 1354 }
    values:
      table: "600.12"
      headline: { cleared: Power supply returned to normal, default: Power supply detected a failure }
      detail: "{text}"

  - match: { type: memory-ecc }
    number: { cleared: 1402, warning: 1403, minor: 1403, major: 1404, critical: 1405 }
    values:
      table: "1100.50"
      headline:
        cleared: Memory device returned to normal
        major: Memory device ECC Correctable error count sensor crossed a failure threshold
        critical: Memory device ECC correctable error count crossed a non-recoverable threshold
        default: Memory device ECC Correctable error count crossed a warning threshold
    varbinds:
      - *system
      - *index
      - oid: .5000.10.3.0
        text: |-
          {headline}
          Memory device location: {part}
          Memory device bank location: Unknown
          Chassis location: {site} {source}
          Pre-failure sensor error count value: {correctableErrors}
      - *status
      - *previous
      - *data

  # A severity profile with `after` makes the alarm critical, and so 1454, once it has lasted.
  - match: { type: part-missing, subsystem: cooling }
    number: { cleared: 1452, critical: 1454, default: 1453 }
    values:
      table: "700.12"
      headline:
        cleared: Fan enclosure inserted into system
        critical: Fan enclosure removed from system for an extended amount of time
        default: Fan enclosure removed from system
    varbinds: *short
