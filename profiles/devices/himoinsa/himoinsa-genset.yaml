# The MIB describes nothing. The flags' meanings are those that LibreNMS gives.
description: Himoinsa generators with a CEM7, CEA7 or CEC7 controller and a C2LAN adapter
checked: "Recording: readings and idle status. MIB only: the objects' OIDs. It declares no traps"
extends: link-state
recognise:
  answers: 1.3.6.1.4.1.41809.1

objects:
  measures: 1.3.6.1.4.1.41809.1
  mainsFreq: measures.1
  mainsVL12: measures.2
  mainsVL23: measures.3
  mainsVL13: measures.4
  mainsVL1N: measures.5
  mainsVL2N: measures.6
  mainsVL3N: measures.7
  genFreq: measures.8
  genVL12: measures.9
  genVL23: measures.10
  genVL13: measures.11
  genVL1N: measures.12
  genVL2N: measures.13
  genVL3N: measures.14
  ph1Amp: measures.15
  ph2Amp: measures.16
  ph3Amp: measures.17
  speed: measures.26
  fuelLevel: measures.27
  altenatorVolt: measures.28
  batteryVolt: measures.29
  status:
    { oid: measures.46, mask: { 1: running, 2: stopped, 4: auto, 8: manual, 16: test, 32: blocked,
      64: transferPump, 128: alarm } }
  falloArranqueMeasure: measures.50
  nivelCombustibleMeasure: measures.51
  caidaGrupoMeasure: measures.52
  caidaRedMeasure: measures.53
  mainsFreqConm: measures.55.1.2
  mainsVL12Conm: measures.55.1.3
  mainsVL23Conm: measures.55.1.4
  mainsVL13Conm: measures.55.1.5
  mainsVL1NConm: measures.55.1.6
  mainsVL2NConm: measures.55.1.7
  mainsVL3NConm: measures.55.1.8
  genFreqConm: measures.55.1.9
  genVL12Conm: measures.55.1.10
  genVL23Conm: measures.55.1.11
  genVL13Conm: measures.55.1.12
  genVL1NConm: measures.55.1.13
  genVL2NConm: measures.55.1.14
  genVL3NConm: measures.55.1.15
  ph1AmpConm: measures.55.1.16
  ph2AmpConm: measures.55.1.17
  ph3AmpConm: measures.55.1.18
  statusConm:
    { oid: measures.55.1.28, mask: { 1: alarm, 2: auto, 4: manual, 8: test, 16: blocked,
      32: onGenerator, 64: onMains } }

messages:
  - get: [status.0, falloArranqueMeasure.0, caidaGrupoMeasure.0, nivelCombustibleMeasure.0,
          caidaRedMeasure.0, fuelLevel.0, batteryVolt.0, altenatorVolt.0, speed.0, mainsFreq.0,
          genFreq.0, mainsVL12.0, genVL12.0, mainsVL23.0, genVL23.0, mainsVL13.0, genVL13.0,
          mainsVL1N.0, genVL1N.0, mainsVL2N.0, genVL2N.0, mainsVL3N.0, genVL3N.0, ph1Amp.0,
          ph2Amp.0, ph3Amp.0]
    list: whole
    identity: { manufacturer: Himoinsa }
    raise:
      - { state: $status, fault: alarm, code: generator, text: The generator reports an alarm }
      - { state: $status, fault: [manual, blocked], code: maintenance, severity: minor,
          text: The generator will not start by itself }
      - { state: $falloArranqueMeasure, good: 0, code: generator, severity: critical,
          text: The generator failed to start }
      - { state: $caidaGrupoMeasure, good: 0, code: generator, text: The generator has dropped out }
      - { state: $nivelCombustibleMeasure, good: 0, code: fuel }
      - { state: $caidaRedMeasure, good: 0, code: mains }
    reading:
      - { name: Generator state, like: state, value: $status }
      - { name: Fuel level, like: percent, value: $fuelLevel, scale: 0.1 }
      - { name: Battery voltage, like: voltage, value: $batteryVolt, scale: 0.1 }
      - { name: Alternator voltage, like: voltage, value: $altenatorVolt, scale: 0.1 }
      - { name: Engine speed, like: speed, value: $speed }
      - { name: Mains frequency, like: frequency, value: $mainsFreq, scale: 0.1 }
      - { name: Generator frequency, like: frequency, value: $genFreq, scale: 0.1 }
      - { name: Mains voltage 12, like: voltage, value: $mainsVL12 }
      - { name: Generator voltage 12, like: voltage, value: $genVL12 }
      - { name: Mains voltage 23, like: voltage, value: $mainsVL23 }
      - { name: Generator voltage 23, like: voltage, value: $genVL23 }
      - { name: Mains voltage 13, like: voltage, value: $mainsVL13 }
      - { name: Generator voltage 13, like: voltage, value: $genVL13 }
      - { name: Mains voltage 1N, like: voltage, value: $mainsVL1N }
      - { name: Generator voltage 1N, like: voltage, value: $genVL1N }
      - { name: Mains voltage 2N, like: voltage, value: $mainsVL2N }
      - { name: Generator voltage 2N, like: voltage, value: $genVL2N }
      - { name: Mains voltage 3N, like: voltage, value: $mainsVL3N }
      - { name: Generator voltage 3N, like: voltage, value: $genVL3N }
      - { name: Phase 1 current, like: current, value: $ph1Amp }
      - { name: Phase 2 current, like: current, value: $ph2Amp }
      - { name: Phase 3 current, like: current, value: $ph3Amp }

  - walk: [statusConm, mainsFreqConm, genFreqConm, mainsVL12Conm, genVL12Conm, mainsVL23Conm,
           genVL23Conm, mainsVL13Conm, genVL13Conm, mainsVL1NConm, genVL1NConm, mainsVL2NConm,
           genVL2NConm, mainsVL3NConm, genVL3NConm, ph1AmpConm, ph2AmpConm, ph3AmpConm]
    resource: transfer-switch
    label: Transfer switch
    list: whole
    raise:
      - { state: $statusConm, fault: alarm, code: generator, text: It reports an alarm }
      - { state: $statusConm, fault: onGenerator, code: mains, text: The load is on the generator }
    reading:
      - { name: State, like: state, value: $statusConm }
      - { name: Mains frequency, like: frequency, value: $mainsFreqConm, scale: 0.1 }
      - { name: Generator frequency, like: frequency, value: $genFreqConm, scale: 0.1 }
      - { name: Mains voltage 12, like: voltage, value: $mainsVL12Conm }
      - { name: Generator voltage 12, like: voltage, value: $genVL12Conm }
      - { name: Mains voltage 23, like: voltage, value: $mainsVL23Conm }
      - { name: Generator voltage 23, like: voltage, value: $genVL23Conm }
      - { name: Mains voltage 13, like: voltage, value: $mainsVL13Conm }
      - { name: Generator voltage 13, like: voltage, value: $genVL13Conm }
      - { name: Mains voltage 1N, like: voltage, value: $mainsVL1NConm }
      - { name: Generator voltage 1N, like: voltage, value: $genVL1NConm }
      - { name: Mains voltage 2N, like: voltage, value: $mainsVL2NConm }
      - { name: Generator voltage 2N, like: voltage, value: $genVL2NConm }
      - { name: Mains voltage 3N, like: voltage, value: $mainsVL3NConm }
      - { name: Generator voltage 3N, like: voltage, value: $genVL3NConm }
      - { name: Phase 1 current, like: current, value: $ph1AmpConm }
      - { name: Phase 2 current, like: current, value: $ph2AmpConm }
      - { name: Phase 3 current, like: current, value: $ph3AmpConm }

examples:
  - input: status.0=134
    expect: [{ kind: raise, type: generator }, { states: "stopped,auto,alarm", status: critical }]
