description: DragonWave Horizon Quantum microwave radios
checked: "Recording: readings and idle alarms. MIB only: faults and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.7262.2.4
  answers: 1.3.6.1.4.1.7262.2.4

objects:
  horizonQuantum: 1.3.6.1.4.1.7262.2.4
  hzQtmIduTemperature: horizonQuantum.1.1.8
  hzQtmUnitSerialNo: { oid: horizonQuantum.1.5.1.2, fixed: true }
  hzQtmUnitAssemblylNo: { oid: horizonQuantum.1.5.1.3, fixed: true }
  hzQtmSwInvAppOmniVersionNo: { oid: horizonQuantum.1.5.2.1, fixed: true }
  hzQtmModemChannelizedRSL: horizonQuantum.5.2.1.1.3
  hzQtmModemModulationType:
    { oid: horizonQuantum.5.2.1.1.5, labels: { 1: qpsk, 2: qam, 3: qam16, 4: qam32, 5: qam64,
      6: qam128, 7: qam256, 8: x8psk } }
  hzQtmModemSNR: horizonQuantum.5.2.1.1.8
  hzQtmRadioTemperature: horizonQuantum.5.4.1.1.14
  hzQtmRadioActualTransmitPowerdBm: horizonQuantum.5.4.1.1.19
  hzQtmExplicitAuthenticationFailureAlarm:
    { oid: horizonQuantum.7.2.1, labels: &hzQtmExplicitAuthenticationFailureAlarm { 1: off,
      2: on } }
  hzQtmFrequencyFileInvalidAlarm:
    { oid: horizonQuantum.7.2.9, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmFanFailureAlarm:
    { oid: horizonQuantum.7.2.11, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRedundancySecondaryPortActiveAlarm:
    { oid: horizonQuantum.7.2.15, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRedundancyPrimaryPortFaultyAlarm:
    { oid: horizonQuantum.7.2.17, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRedundancySecondaryPortFaultyAlarm:
    { oid: horizonQuantum.7.2.19, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmFpgaProgrammingErrorAlarm:
    { oid: horizonQuantum.7.2.31, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmPartnerNodeAlarm:
    { oid: horizonQuantum.7.2.37, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmSynceLostLockAlarm:
    { oid: horizonQuantum.7.2.43, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmModemRxLossOfSignalAlarm:
    { oid: horizonQuantum.7.4.1.1.1.2, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmModemTxLossOfSyncAlarm:
    { oid: horizonQuantum.7.4.1.1.1.4, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmModemSnrBelowThresholdAlarm:
    { oid: horizonQuantum.7.4.1.1.1.6, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmModemEqualizerStressExceedThresholdAlarm:
    { oid: horizonQuantum.7.4.1.1.1.8, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmModemRLSShutdownActivatedAlarm:
    { oid: horizonQuantum.7.4.1.1.1.10, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRadioSynthLostLockAlarm:
    { oid: horizonQuantum.7.4.2.1.1.2, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRadioLostCommunicationAlarm:
    { oid: horizonQuantum.7.4.2.1.1.4, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRadioMismatchAlarm:
    { oid: horizonQuantum.7.4.2.1.1.6, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRadioPowerAmpAlarm:
    { oid: horizonQuantum.7.4.2.1.1.8, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRadioExcessiveTxCableLossAlarm:
    { oid: horizonQuantum.7.4.2.1.1.10, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRadioRslBelowThresholdAlarm:
    { oid: horizonQuantum.7.4.2.1.1.12, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRadioHighPowerTxDetectorAlarm:
    { oid: horizonQuantum.7.4.2.1.1.14, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRadioExcessiveRxCableLossAlarm:
    { oid: horizonQuantum.7.4.2.1.1.20, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRadioAtpcTxAtMaxPowerAlarm:
    { oid: horizonQuantum.7.4.2.1.1.22, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmRadioDrainCurrentAlarm:
    { oid: horizonQuantum.7.4.2.1.1.26, labels: *hzQtmExplicitAuthenticationFailureAlarm }
  hzQtmExplicitAuthenticationFailure: horizonQuantum.21.3
  hzQtmExplicitAuthenticationFailureCleared: horizonQuantum.21.4
  hzQtmModemRxLossOfSignalLock: horizonQuantum.21.22
  hzQtmModemRxLossOfSignalLockCleared: horizonQuantum.21.23
  hzQtmModemTxLossOfSync: horizonQuantum.21.24
  hzQtmModemTxLossOfSyncCleared: horizonQuantum.21.25
  hzQtmModemSnrBelowThreshold: horizonQuantum.21.26
  hzQtmModemSnrBelowThresholdCleared: horizonQuantum.21.27
  hzQtmModemEqualizerStressExceedThreshold: horizonQuantum.21.28
  hzQtmModemEqualizerStressExceedThresholdCleared: horizonQuantum.21.29
  hzQtmModemChannelizedRslBelowThreshold: horizonQuantum.21.30
  hzQtmModemChannelizedRslBelowThresholdCleared: horizonQuantum.21.31
  hzQtmFpgaProgrammingError: horizonQuantum.21.32
  hzQtmFpgaProgrammingErrorCleared: horizonQuantum.21.33
  hzQtmAtpcTxAtMaxPwr: horizonQuantum.21.36
  hzQtmAtpcTxAtMaxPwrCleared: horizonQuantum.21.37
  hzQtmRadioSynthLostLock: horizonQuantum.21.38
  hzQtmRadioSynthLostLockCleared: horizonQuantum.21.39
  hzQtmRadioLostCommunication: horizonQuantum.21.40
  hzQtmRadioLostCommunicationCleared: horizonQuantum.21.41
  hzQtmRadioMismatch: horizonQuantum.21.42
  hzQtmRadioMismatchCleared: horizonQuantum.21.43
  hzQtmRadioPowerAmp: horizonQuantum.21.44
  hzQtmRadioPowerAmpCleared: horizonQuantum.21.45
  hzQtmRadioExcessiveTxCableLoss: horizonQuantum.21.46
  hzQtmRadioExcessiveTxCableLossCleared: horizonQuantum.21.47
  hzQtmHiPowerRadioTxDetector: horizonQuantum.21.48
  hzQtmHiPowerRadioTxDetectorCleared: horizonQuantum.21.49
  hzQtmExcessiveRxCableLoss: horizonQuantum.21.64
  hzQtmExcessiveRxCableLossCleared: horizonQuantum.21.65
  hzQtmRedundancySecondaryPortIsActive: horizonQuantum.21.68
  hzQtmRedundancySecondaryPortIsActiveCleared: horizonQuantum.21.69
  hzQtmRedundancyPrimaryPortFaulty: horizonQuantum.21.70
  hzQtmRedundancyPrimaryPortFaultyCleared: horizonQuantum.21.71
  hzQtmRedundancySecondaryPortFaulty: horizonQuantum.21.72
  hzQtmRedundancySecondaryPortFaultyCleared: horizonQuantum.21.73
  hzQtmFanFailed: horizonQuantum.21.74
  hzQtmFanFailureCleared: horizonQuantum.21.75
  hzQtmModemRlsShutdownActivated: horizonQuantum.21.76
  hzQtmModemRlsShutdownActivatedCleared: horizonQuantum.21.77
  hzQtmRadioDrainCurrent: horizonQuantum.21.84
  hzQtmRadioDrainCurrentCleared: horizonQuantum.21.85
  hzQtmPartnerNodeAlarmIndication: horizonQuantum.21.93
  hzQtmPartnerNodeAlarmIndicationCleared: horizonQuantum.21.94
  hzQtmSynceLostLock: horizonQuantum.21.101
  hzQtmSynceLostLockCleared: horizonQuantum.21.102

maps:
  raises:
    hzQtmFanFailed: hzQtmFanFailureAlarm
    hzQtmFpgaProgrammingError: hzQtmFpgaProgrammingErrorAlarm
    hzQtmExplicitAuthenticationFailure: hzQtmExplicitAuthenticationFailureAlarm
    hzQtmRedundancySecondaryPortIsActive: hzQtmRedundancySecondaryPortActiveAlarm
    hzQtmRedundancyPrimaryPortFaulty: hzQtmRedundancyPrimaryPortFaultyAlarm
    hzQtmRedundancySecondaryPortFaulty: hzQtmRedundancySecondaryPortFaultyAlarm
    hzQtmPartnerNodeAlarmIndication: hzQtmPartnerNodeAlarm
    hzQtmSynceLostLock: hzQtmSynceLostLockAlarm
    hzQtmModemRxLossOfSignalLock: hzQtmModemRxLossOfSignalAlarm
    hzQtmModemTxLossOfSync: hzQtmModemTxLossOfSyncAlarm
    hzQtmModemSnrBelowThreshold: hzQtmModemSnrBelowThresholdAlarm
    hzQtmModemEqualizerStressExceedThreshold: hzQtmModemEqualizerStressExceedThresholdAlarm
    hzQtmModemRlsShutdownActivated: hzQtmModemRLSShutdownActivatedAlarm
    hzQtmRadioSynthLostLock: hzQtmRadioSynthLostLockAlarm
    hzQtmRadioLostCommunication: hzQtmRadioLostCommunicationAlarm
    hzQtmRadioMismatch: hzQtmRadioMismatchAlarm
    hzQtmRadioPowerAmp: hzQtmRadioPowerAmpAlarm
    hzQtmRadioExcessiveTxCableLoss: hzQtmRadioExcessiveTxCableLossAlarm
    hzQtmExcessiveRxCableLoss: hzQtmRadioExcessiveRxCableLossAlarm
    hzQtmModemChannelizedRslBelowThreshold: hzQtmRadioRslBelowThresholdAlarm
    hzQtmHiPowerRadioTxDetector: hzQtmRadioHighPowerTxDetectorAlarm
    hzQtmAtpcTxAtMaxPwr: hzQtmRadioAtpcTxAtMaxPowerAlarm
    hzQtmRadioDrainCurrent: hzQtmRadioDrainCurrentAlarm
  clears:
    hzQtmFanFailureCleared: hzQtmFanFailureAlarm
    hzQtmFpgaProgrammingErrorCleared: hzQtmFpgaProgrammingErrorAlarm
    hzQtmExplicitAuthenticationFailureCleared: hzQtmExplicitAuthenticationFailureAlarm
    hzQtmRedundancySecondaryPortIsActiveCleared: hzQtmRedundancySecondaryPortActiveAlarm
    hzQtmRedundancyPrimaryPortFaultyCleared: hzQtmRedundancyPrimaryPortFaultyAlarm
    hzQtmRedundancySecondaryPortFaultyCleared: hzQtmRedundancySecondaryPortFaultyAlarm
    hzQtmPartnerNodeAlarmIndicationCleared: hzQtmPartnerNodeAlarm
    hzQtmSynceLostLockCleared: hzQtmSynceLostLockAlarm
    hzQtmModemRxLossOfSignalLockCleared: hzQtmModemRxLossOfSignalAlarm
    hzQtmModemTxLossOfSyncCleared: hzQtmModemTxLossOfSyncAlarm
    hzQtmModemSnrBelowThresholdCleared: hzQtmModemSnrBelowThresholdAlarm
    hzQtmModemEqualizerStressExceedThresholdCleared: hzQtmModemEqualizerStressExceedThresholdAlarm
    hzQtmModemRlsShutdownActivatedCleared: hzQtmModemRLSShutdownActivatedAlarm
    hzQtmRadioSynthLostLockCleared: hzQtmRadioSynthLostLockAlarm
    hzQtmRadioLostCommunicationCleared: hzQtmRadioLostCommunicationAlarm
    hzQtmRadioMismatchCleared: hzQtmRadioMismatchAlarm
    hzQtmRadioPowerAmpCleared: hzQtmRadioPowerAmpAlarm
    hzQtmRadioExcessiveTxCableLossCleared: hzQtmRadioExcessiveTxCableLossAlarm
    hzQtmExcessiveRxCableLossCleared: hzQtmRadioExcessiveRxCableLossAlarm
    hzQtmModemChannelizedRslBelowThresholdCleared: hzQtmRadioRslBelowThresholdAlarm
    hzQtmHiPowerRadioTxDetectorCleared: hzQtmRadioHighPowerTxDetectorAlarm
    hzQtmAtpcTxAtMaxPwrCleared: hzQtmRadioAtpcTxAtMaxPowerAlarm
    hzQtmRadioDrainCurrentCleared: hzQtmRadioDrainCurrentAlarm

messages:
  - get: [hzQtmUnitAssemblylNo.0, hzQtmUnitSerialNo.0, hzQtmSwInvAppOmniVersionNo.0,
          hzQtmFanFailureAlarm.0, hzQtmFpgaProgrammingErrorAlarm.0,
          hzQtmExplicitAuthenticationFailureAlarm.0, hzQtmFrequencyFileInvalidAlarm.0,
          hzQtmRedundancySecondaryPortActiveAlarm.0, hzQtmRedundancyPrimaryPortFaultyAlarm.0,
          hzQtmRedundancySecondaryPortFaultyAlarm.0, hzQtmPartnerNodeAlarm.0,
          hzQtmSynceLostLockAlarm.0, hzQtmIduTemperature.0]
    list: whole
    identity: { manufacturer: DragonWave, model: $hzQtmUnitAssemblylNo, serial: $hzQtmUnitSerialNo,
        firmware: $hzQtmSwInvAppOmniVersionNo }
    raise:
      - { state: $hzQtmFanFailureAlarm, fault: on, code: fan }
      - { state: $hzQtmFpgaProgrammingErrorAlarm, fault: on, code: equipment,
          text: The FPGA could not be programmed }
      - { state: $hzQtmExplicitAuthenticationFailureAlarm, fault: on, code: configuration,
          severity: major, text: The far end failed authentication }
      - { state: $hzQtmFrequencyFileInvalidAlarm, fault: on, code: configuration, severity: major,
          text: The frequency file is not valid }
      - { state: $hzQtmRedundancySecondaryPortActiveAlarm, fault: on, code: protection,
          text: The standby port is carrying the traffic }
      - { state: $hzQtmRedundancyPrimaryPortFaultyAlarm, fault: on, code: protection,
          text: The working port is faulty }
      - { state: $hzQtmRedundancySecondaryPortFaultyAlarm, fault: on, code: protection,
          text: The standby port is faulty }
      - { state: $hzQtmPartnerNodeAlarm, fault: on, code: remote,
          text: The partner node has an alarm }
      - { state: $hzQtmSynceLostLockAlarm, fault: on, code: synchronisation }
    reading:
      - { name: Temperature, like: celsius, value: $hzQtmIduTemperature, scale: 0.01 }

  - walk: [hzQtmModemRxLossOfSignalAlarm, hzQtmModemTxLossOfSyncAlarm,
           hzQtmModemSnrBelowThresholdAlarm, hzQtmModemEqualizerStressExceedThresholdAlarm,
           hzQtmModemRLSShutdownActivatedAlarm, hzQtmModemChannelizedRSL, hzQtmModemSNR,
           hzQtmModemModulationType]
    resource: modem/$index
    label: Modem $index
    list: whole
    raise:
      - { state: $hzQtmModemRxLossOfSignalAlarm, fault: on, code: los }
      - { state: $hzQtmModemTxLossOfSyncAlarm, fault: on, code: transmitter,
          text: The transmitter has lost synchronisation }
      - { state: $hzQtmModemSnrBelowThresholdAlarm, fault: on, code: rx-level,
          text: The signal-to-noise ratio is low }
      - { state: $hzQtmModemEqualizerStressExceedThresholdAlarm, fault: on, code: errors,
          severity: minor, text: The equaliser is under stress }
      - { state: $hzQtmModemRLSShutdownActivatedAlarm, fault: on, code: los, severity: major,
          text: Rapid link shutdown is active }
    reading:
      - { name: Receive level, like: rx-level, value: $hzQtmModemChannelizedRSL, scale: 0.1 }
      - { name: SNR, like: quality, value: $hzQtmModemSNR, scale: 0.1 }
      - { name: Modulation, like: state, value: $hzQtmModemModulationType }

  - walk: [hzQtmRadioSynthLostLockAlarm, hzQtmRadioLostCommunicationAlarm, hzQtmRadioMismatchAlarm,
           hzQtmRadioPowerAmpAlarm, hzQtmRadioExcessiveTxCableLossAlarm,
           hzQtmRadioExcessiveRxCableLossAlarm, hzQtmRadioRslBelowThresholdAlarm,
           hzQtmRadioHighPowerTxDetectorAlarm, hzQtmRadioAtpcTxAtMaxPowerAlarm,
           hzQtmRadioDrainCurrentAlarm, hzQtmRadioActualTransmitPowerdBm, hzQtmRadioTemperature]
    resource: radio/$index
    label: Radio $index
    list: whole
    raise:
      - { state: $hzQtmRadioSynthLostLockAlarm, fault: on, code: radio,
          text: The synthesiser is unlocked }
      - { state: $hzQtmRadioLostCommunicationAlarm, fault: on, code: communication,
          text: It no longer answers }
      - { state: $hzQtmRadioMismatchAlarm, fault: on, code: configuration,
          text: It is of the wrong type }
      - { state: $hzQtmRadioPowerAmpAlarm, fault: on, code: transmitter,
          text: The power amplifier has failed }
      - { state: $hzQtmRadioExcessiveTxCableLossAlarm, fault: on, code: radio,
          text: The transmit cable's loss is too high }
      - { state: $hzQtmRadioExcessiveRxCableLossAlarm, fault: on, code: radio,
          text: The receive cable's loss is too high }
      - { state: $hzQtmRadioRslBelowThresholdAlarm, fault: on, code: rx-level }
      - { state: $hzQtmRadioHighPowerTxDetectorAlarm, fault: on, code: transmitter,
          text: The transmitted power is low }
      - { state: $hzQtmRadioAtpcTxAtMaxPowerAlarm, fault: on, code: rx-level, severity: warning,
          text: ATPC is at full power }
      - { state: $hzQtmRadioDrainCurrentAlarm, fault: on, code: transmitter,
          text: The amplifier's current is out of range }
    reading:
      - { name: Transmit power, like: tx-level, value: $hzQtmRadioActualTransmitPowerdBm,
          scale: 0.1 }
      - { name: Temperature, like: celsius, value: $hzQtmRadioTemperature, scale: 0.1 }

  # The first varbind, if there is one, is the modem's or radio's number.
  - trap: [hzQtmFanFailed, hzQtmFpgaProgrammingError, hzQtmExplicitAuthenticationFailure,
           hzQtmRedundancySecondaryPortIsActive, hzQtmRedundancyPrimaryPortFaulty,
           hzQtmRedundancySecondaryPortFaulty, hzQtmPartnerNodeAlarmIndication, hzQtmSynceLostLock,
           hzQtmModemRxLossOfSignalLock, hzQtmModemTxLossOfSync, hzQtmModemSnrBelowThreshold,
           hzQtmModemEqualizerStressExceedThreshold, hzQtmModemRlsShutdownActivated,
           hzQtmRadioSynthLostLock, hzQtmRadioLostCommunication, hzQtmRadioMismatch,
           hzQtmRadioPowerAmp, hzQtmRadioExcessiveTxCableLoss, hzQtmExcessiveRxCableLoss,
           hzQtmModemChannelizedRslBelowThreshold, hzQtmHiPowerRadioTxDetector, hzQtmAtpcTxAtMaxPwr,
           hzQtmRadioDrainCurrent]
    sets: { "${trap:raises}.${1|0}": on }

  - trap: [hzQtmFanFailureCleared, hzQtmFpgaProgrammingErrorCleared,
           hzQtmExplicitAuthenticationFailureCleared, hzQtmRedundancySecondaryPortIsActiveCleared,
           hzQtmRedundancyPrimaryPortFaultyCleared, hzQtmRedundancySecondaryPortFaultyCleared,
           hzQtmPartnerNodeAlarmIndicationCleared, hzQtmSynceLostLockCleared,
           hzQtmModemRxLossOfSignalLockCleared, hzQtmModemTxLossOfSyncCleared,
           hzQtmModemSnrBelowThresholdCleared, hzQtmModemEqualizerStressExceedThresholdCleared,
           hzQtmModemRlsShutdownActivatedCleared, hzQtmRadioSynthLostLockCleared,
           hzQtmRadioLostCommunicationCleared, hzQtmRadioMismatchCleared, hzQtmRadioPowerAmpCleared,
           hzQtmRadioExcessiveTxCableLossCleared, hzQtmExcessiveRxCableLossCleared,
           hzQtmModemChannelizedRslBelowThresholdCleared, hzQtmHiPowerRadioTxDetectorCleared,
           hzQtmAtpcTxAtMaxPwrCleared, hzQtmRadioDrainCurrentCleared]
    sets: { "${trap:clears}.${1|0}": off }

examples:
  - input: |
      hzQtmFanFailed
      hzQtmFanFailureAlarm.0=1
    expect: [{ kind: raise, type: fan }, { kind: clear, type: fan }]
