description: SIAE ALFOplus and AGS-20 microwave radios
checked: "Recording: an ALFOplus80HDX's readings and 15 active alarms. MIB only: traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.3373.1103
  answers: 1.3.6.1.4.1.3373.1103

objects:
  siaeMib: 1.3.6.1.4.1.3373.1103
  alarmTrapObject: siaeMib.0.3373
  alarmObjectId: siaeMib.4.2.1
  alarmObjectVal:
    { oid: siaeMib.4.2.2, labels: &AlarmStatus { 1: cleared, 2: activeReportableStatus,
      3: activeReportableWarning, 4: activeReportableMinor, 5: activeReportableMajor,
      6: activeReportableCritical } }
  alarmTrapDescription: siaeMib.4.2.3
  alarmActiveObjectId: siaeMib.4.17.1.1
  alarmActiveObjectVal: { oid: siaeMib.4.17.1.2, labels: *AlarmStatus }
  alarmActiveDescription: siaeMib.4.17.1.3
  unitFailAlarm: { oid: siaeMib.6.2.1.5, labels: *AlarmStatus }
  unitMissingAlarm: { oid: siaeMib.6.2.1.6, labels: *AlarmStatus }
  unitNotRespondingAlarm: { oid: siaeMib.6.2.1.7, labels: *AlarmStatus }
  unitHwMismatchAlarm: { oid: siaeMib.6.2.1.8, labels: *AlarmStatus }
  unitSwMismatchAlarm: { oid: siaeMib.6.2.1.9, labels: *AlarmStatus }
  unitParentSerialNumber: { oid: siaeMib.6.2.1.13, fixed: true }
  timingSinkLosAlarm: { oid: siaeMib.28.4.1.8, labels: *AlarmStatus }
  timingSinkDriftAlarm: { oid: siaeMib.28.4.1.9, labels: *AlarmStatus }
  sfpFailAlarm: { oid: siaeMib.74.2.1.20, labels: *AlarmStatus }
  sfpTemperature: siaeMib.74.7.1.6
  sfpVoltage: siaeMib.74.7.1.7
  radioLabel: { oid: siaeMib.80.2.1.2, fixed: true }
  radioPrx: siaeMib.80.12.1.3
  radioPtx: siaeMib.80.12.1.4
  radioNormalizedMse: siaeMib.80.12.1.5
  radioCableOpenAlarm: { oid: siaeMib.80.12.1.8, labels: *AlarmStatus }
  radioCableShortAlarm: { oid: siaeMib.80.12.1.9, labels: *AlarmStatus }
  radioInvalidFrequencyAlarm: { oid: siaeMib.80.12.1.10, labels: *AlarmStatus }
  radioBaseBandRxAlarm: { oid: siaeMib.80.12.1.11, labels: *AlarmStatus }
  radioModulatorFailAlarm: { oid: siaeMib.80.12.1.12, labels: *AlarmStatus }
  radioDemodulatorFailAlarm: { oid: siaeMib.80.12.1.13, labels: *AlarmStatus }
  radioRxPowerLowAlarm: { oid: siaeMib.80.12.1.14, labels: *AlarmStatus }
  radioTxPowerLowAlarm: { oid: siaeMib.80.12.1.15, labels: *AlarmStatus }
  radioRemDemodulatorFailAlarm: { oid: siaeMib.80.12.1.16, labels: *AlarmStatus }
  radioVcoFailAlarm: { oid: siaeMib.80.12.1.17, labels: *AlarmStatus }
  radioRxIFAgcAlarm: { oid: siaeMib.80.12.1.18, labels: *AlarmStatus }
  radioTxIFAgcAlarm: { oid: siaeMib.80.12.1.19, labels: *AlarmStatus }
  radioIduOduCommunicationAlarm: { oid: siaeMib.80.12.1.20, labels: *AlarmStatus }
  radioOduIduCommunicationAlarm: { oid: siaeMib.80.12.1.21, labels: *AlarmStatus }
  radioConfigMismatchAlarm: { oid: siaeMib.80.12.1.24, labels: *AlarmStatus }
  radioRxQualityLowAlarm: { oid: siaeMib.80.12.1.26, labels: *AlarmStatus }
  radioRxQualityWarningAlarm: { oid: siaeMib.80.12.1.27, labels: *AlarmStatus }
  radioXpd: siaeMib.80.12.1.28
  linkTxETHCapacity: siaeMib.80.17.1.10
  linkRxETHCapacity: siaeMib.80.17.1.11
  linkReducedCapacityAlarm: { oid: siaeMib.80.17.1.15, labels: *AlarmStatus }
  linkLinkTelemetryFailAlarm: { oid: siaeMib.80.17.1.16, labels: *AlarmStatus }
  linkIdMismatchAlarm: { oid: siaeMib.80.17.1.17, labels: *AlarmStatus }
  linkRadioEocAlarm: { oid: siaeMib.80.17.1.18, labels: *AlarmStatus }
  linkSetupMismatchAlarm: { oid: siaeMib.80.17.1.19, labels: *AlarmStatus }
  linkRescueSetupAlarm: { oid: siaeMib.80.17.1.20, labels: *AlarmStatus }
  linkXpicProcedureBlockAlarm: { oid: siaeMib.80.17.1.21, labels: *AlarmStatus }
  linkXpicRemTxOffAlarm: { oid: siaeMib.80.17.1.22, labels: *AlarmStatus }
  linkNotMatchingRadiosAlarm: { oid: siaeMib.80.17.1.24, labels: *AlarmStatus }
  linkBerSyncLossAlarm: { oid: siaeMib.80.20.1.5, labels: *AlarmStatus }
  ifextLosAlarm: 1.3.6.1.4.1.3373.1103.73.2.1.10

maps:
  level: { cleared: cleared, activeReportableStatus: cleared, activeReportableWarning: warning,
      activeReportableMinor: minor, activeReportableMajor: major,
      activeReportableCritical: critical }

# An alarm is known by the object that holds its state.
catalogue:
  ifextLosAlarm: { like: los, text: Loss of signal on a port }
  radioCableOpenAlarm: { like: radio, text: The cable to the ODU is open }
  radioCableShortAlarm: { like: radio, text: The cable to the ODU is short-circuited }
  radioInvalidFrequencyAlarm: { like: configuration, text: The frequency is not valid }
  radioBaseBandRxAlarm: { like: radio, text: Baseband receiver fault }
  radioModulatorFailAlarm: { like: transmitter, text: The modulator has failed }
  radioDemodulatorFailAlarm: { like: lof, text: The demodulator has lost lock }
  radioRxPowerLowAlarm: { like: rx-level, text: The received power is low }
  radioTxPowerLowAlarm: { like: transmitter, text: The transmitted power is low }
  radioRemDemodulatorFailAlarm: { like: remote, text: The far end's demodulator has lost lock }
  radioVcoFailAlarm: { like: radio, text: The oscillator has failed }
  radioRxIFAgcAlarm: { like: radio, text: The receiver's IF level is out of range }
  radioTxIFAgcAlarm: { like: transmitter, text: The transmitter's IF level is out of range }
  radioIduOduCommunicationAlarm: { like: communication, text: The IDU cannot reach the ODU }
  radioOduIduCommunicationAlarm: { like: communication, text: The ODU cannot reach the IDU }
  radioConfigMismatchAlarm: { like: configuration, text: The radio's configuration does not match }
  radioRxQualityLowAlarm: { like: errors, text: The received quality is low }
  radioRxQualityWarningAlarm: { like: errors, text: The received quality is falling }
  linkReducedCapacityAlarm: { like: errors, text: The link's capacity is reduced }
  linkLinkTelemetryFailAlarm: { like: los, text: The link's telemetry has failed }
  linkIdMismatchAlarm: { like: configuration, text: The far end has another link ID }
  linkRadioEocAlarm: { like: communication, text: The radio's management channel has failed }
  linkSetupMismatchAlarm: { like: configuration, text: The two ends are set up differently }
  linkRescueSetupAlarm: { like: configuration, text: The link runs on its rescue setup }
  linkXpicProcedureBlockAlarm: { like: radio, text: XPIC is blocked }
  linkXpicRemTxOffAlarm: { like: remote, text: XPIC has switched off the far transmitter }
  linkNotMatchingRadiosAlarm: { like: configuration, text: The radios do not match }
  linkBerSyncLossAlarm: { like: maintenance, text: The error test has lost its pattern }
  sfpFailAlarm: { like: equipment, text: An SFP module has failed }
  timingSinkLosAlarm: { like: synchronisation, text: A timing source is lost }
  timingSinkDriftAlarm: { like: synchronisation, text: A timing source drifts }
  unitFailAlarm: { like: equipment, text: The unit has failed }
  unitMissingAlarm: { like: missing }
  unitNotRespondingAlarm: { like: communication }
  unitHwMismatchAlarm: { like: configuration, text: The unit is of the wrong type }
  unitSwMismatchAlarm: { like: configuration, text: The unit has the wrong software }

messages:
  - trap: any
    label: $alarmTrapDescription
    has: oid.alarmObjectId.instance
    raise:
      - { state: $alarmObjectVal, code: "${oid.alarmObjectId.name}", severity: "${state:level}",
          qualifier: $alarmObjectId }

  # An object that is not named above has only its description.
  - trap: any
    has: alarmObjectId
    raise:
      - { state: $alarmObjectVal, code: "${alarmTrapDescription:kind|equipment}",
          severity: "${state:level}", text: $alarmTrapDescription, qualifier: $alarmObjectId }

  - walk: [alarmActiveObjectId, alarmActiveObjectVal, alarmActiveDescription]
    label: $alarmActiveDescription
    list: whole
    has: oid.alarmActiveObjectId.instance
    raise:
      - { state: $alarmActiveObjectVal, code: "${oid.alarmActiveObjectId.name}",
          severity: "${state:level}", qualifier: $alarmActiveObjectId }

  - walk: [alarmActiveObjectId, alarmActiveObjectVal, alarmActiveDescription]
    list: whole
    raise:
      - { state: $alarmActiveObjectVal, code: "${alarmActiveDescription:kind|equipment}",
          severity: "${state:level}", text: $alarmActiveDescription,
          qualifier: $alarmActiveObjectId }

  - get: [sysDescr.0, unitParentSerialNumber.1]
    identity: { manufacturer: SIAE Microelettronica, serial: $unitParentSerialNumber }

  - walk: [radioPrx, radioPtx, radioNormalizedMse, radioXpd]
    with: radioLabel.$index
    resource: radio/$index
    label: "${radioLabel|Radio}"
    reading:
      - { name: Receive level, like: rx-level, value: $radioPrx }
      - { name: Transmit power, like: tx-level, value: $radioPtx }
      - { name: MSE, like: quality, value: $radioNormalizedMse, scale: 0.1 }
      - { name: XPD, like: quality, value: $radioXpd, scale: 0.1 }

  - walk: [linkTxETHCapacity, linkRxETHCapacity]
    resource: link/$index
    label: Link $index1
    reading:
      - { name: Transmit capacity, like: rate, value: $linkTxETHCapacity, scale: 0.001 }
      - { name: Receive capacity, like: rate, value: $linkRxETHCapacity, scale: 0.001 }

  - walk: [sfpVoltage, sfpTemperature]
    resource: sfp/$index
    label: SFP $index
    unless: { sfpVoltage: 0 }
    reading:
      - { name: Temperature, like: celsius, value: $sfpTemperature, scale: 0.1 }
      - { name: Voltage, like: voltage, value: $sfpVoltage, scale: 0.001 }

examples:
  - input: |
      alarmActiveObjectId.1=radioCableOpenAlarm.1 alarmActiveObjectVal.1=activeReportableCritical alarmActiveDescription.1=TRX
      alarmTrapObject alarmObjectId.0=radioCableOpenAlarm.1 alarmObjectVal.0=cleared alarmTrapDescription.0=TRX
    expect:
      - { kind: raise, type: radio, severity: critical, text: "TRX: The cable to the ODU is open" }
      - { kind: clear, type: radio }
