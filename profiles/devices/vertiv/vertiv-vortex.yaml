description: Emerson Vortex DC plants with an MCA controller
checked: "Recording: readings and the normal status. There was no MIB for its own objects"
extends: vertiv-netsure
recognise:
  sysObjectID: 1.3.6.1.4.1.885.3
  answers: 1.3.6.1.4.1.885.3

objects:
  vortex: 1.3.6.1.4.1.885.3.2
  vortexVoltage: { oid: vortex.1.1, syntax: number }
  vortexCurrent: { oid: vortex.1.2, syntax: number }
  vortexSenseVoltage: { oid: vortex.1.5, syntax: number }
  vortexRectifiersCurrent: { oid: vortex.1.6, syntax: number }
  vortexBatteryCurrent: { oid: vortex.1.7, syntax: number }
  vortexStatus: vortex.1.10
  vortexShuntCurrent: { oid: vortex.4.1.2, syntax: number }
  vortexRectifierCurrent: { oid: vortex.5.1.3, syntax: number }

messages:
  - get: [vortexStatus.0, vortexVoltage.0, vortexSenseVoltage.0, vortexCurrent.0,
          vortexRectifiersCurrent.0, vortexBatteryCurrent.0]
    list: whole
    identity: { manufacturer: Emerson, model: Vortex Power System }
    raise:
      - { state: $vortexStatus, good: 0, code: summary, severity: major }
    reading:
      - { name: System voltage, like: voltage, value: $vortexVoltage }
      - { name: Sense voltage, like: voltage, value: $vortexSenseVoltage }
      - { name: Load current, like: current, value: $vortexCurrent }
      - { name: Rectifier current, like: current, value: $vortexRectifiersCurrent }
      - { name: Battery current, like: current, value: $vortexBatteryCurrent }

  - walk: vortexShuntCurrent
    resource: shunt/$index
    label: Shunt $index
    reading:
      - { name: Current, like: current, value: $vortexShuntCurrent }

  - walk: vortexRectifierCurrent
    resource: rectifier/$index
    label: Rectifier $index
    reading:
      - { name: Output current, like: current, value: $vortexRectifierCurrent }

examples:
  - input: |
      vortexStatus.0=2
    expect:
      - { kind: raise, type: summary, severity: major, text: The device reports an alarm }
