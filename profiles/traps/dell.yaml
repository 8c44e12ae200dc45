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
  news:
    cleared: returned to a normal value
    warning: detected a warning value
    minor: detected a warning value
    major: detected a failure value
    critical: detected a non-recoverable value

# A line whose placeholder has no value is left out.
varbinds:
  - { oid: .5000.10.1.0, text: "{source}" }
  - { oid: .5000.10.2.0, objectId: ".{table}.1.2.1.{sensorIndex}" }
  - oid: .5000.10.3.0
    text: |-
      {headline}
      Sensor location: {sensor}
      Chassis location: {site} {source}
      Previous state was: {previousSeverity|state}
      {detail}
  - { oid: .5000.10.4.0, integer: "{severity|status}" }
  - { oid: .5000.10.5.0, integer: "{previousSeverity|status}" }
  - { oid: .5000.10.6.0, hex: "" }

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
      detail: "{text}"

  - match: { type: power-supply, qualifier: "input-*" }
    number: { cleared: 1502, indeterminate: 1501, default: 1504 }
    values:
      table: "600.42"
      headline:
        cleared: AC power has been restored
        indeterminate: AC power cord is not being monitored
        default: AC power has been lost
      detail: "{text}"

  # A predicted failure is no failure yet, and goes out in the generic form with its clear.
  - match: { type: power-supply, qualifier: ["", failure, "config*"] }
    number: { cleared: 1352, default: 1354 }
    values:
      table: "600.12"
      headline: { cleared: Power supply returned to normal, default: Power supply detected a failure }
      detail: "{text}"

  - match: { type: memory-ecc, kind: [raised, changed] }
    number: { warning: 1403, minor: 1403, major: 1404, critical: 1405 }
    values:
      table: "1100.50"
      headline: Memory device status is {severity|state}
      detail: "{text}"

  - match: { type: part-missing, subsystem: cooling }
    number: { cleared: 1452, critical: 1454, default: 1453 }
    values:
      table: "700.12"
      headline:
        cleared: Fan enclosure inserted into system
        critical: Fan enclosure removed from system for an extended amount of time
        default: Fan enclosure removed from system
      detail: "{text}"
