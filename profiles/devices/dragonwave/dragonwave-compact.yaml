description: DragonWave Horizon Compact microwave radios
checked: "Recording: readings and idle alarms. MIB only: faults and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.7262.2.2
  answers: 1.3.6.1.4.1.7262.2.2

objects:
  horizonOdu: 1.3.6.1.4.1.7262.2.2
  hzOduUnitSerialNo: { oid: horizonOdu.1.3.1.1, fixed: true }
  hzOduUnitAssemblylNo: { oid: horizonOdu.1.3.1.2, fixed: true }
  hzOduSystemOmniVersionNo: { oid: horizonOdu.1.3.2.1, fixed: true }
  hzOduModem1ChannelizedRSL: horizonOdu.5.1.2.4
  hzOduModem1ModulationType:
    { oid: horizonOdu.5.1.2.5, labels: { 1: qpsk, 2: qam, 3: qam16, 4: qam32, 5: qam64, 6: qam128,
      7: qam256, 8: x8psk } }
  hzOduModem1SNR: horizonOdu.5.1.2.8
  hzOduRadio1TransmitPowerDbm: horizonOdu.5.1.3.2
  hzOduRadio1Temperature: horizonOdu.5.1.3.6
  hzOduExplicitAuthenticationFailure:
    { oid: horizonOdu.8.2.1, labels: &hzOduExplicitAuthenticationFailure { 1: off, 2: on } }
  hzOduAamConfigMismatch: { oid: horizonOdu.8.2.3, labels: *hzOduExplicitAuthenticationFailure }
  hzOduAamActive: { oid: horizonOdu.8.2.5, labels: *hzOduExplicitAuthenticationFailure }
  hzOduAtpcConfigMismatch: { oid: horizonOdu.8.2.7, labels: *hzOduExplicitAuthenticationFailure }
  hzOduFrequencyFileInvalid: { oid: horizonOdu.8.2.11, labels: *hzOduExplicitAuthenticationFailure }
  hzOduPartnerConfigurationMismatch:
    { oid: horizonOdu.8.2.17, labels: *hzOduExplicitAuthenticationFailure }
  hzOduHsbActiveOnSecondary: { oid: horizonOdu.8.2.19, labels: *hzOduExplicitAuthenticationFailure }
  hzOduEnetPort1RLSShutdownActivated:
    { oid: horizonOdu.8.3.1.7, labels: *hzOduExplicitAuthenticationFailure }
  hzOduEnetPort1EthernetLinkDown:
    { oid: horizonOdu.8.3.1.9, labels: *hzOduExplicitAuthenticationFailure }
  hzOduModem1RxLossOfSignal:
    { oid: horizonOdu.8.4.4.1, labels: *hzOduExplicitAuthenticationFailure }
  hzOduModem1TxLossOfSync: { oid: horizonOdu.8.4.4.3, labels: *hzOduExplicitAuthenticationFailure }
  hzOduModem1SnrBelowThreshold:
    { oid: horizonOdu.8.4.4.5, labels: *hzOduExplicitAuthenticationFailure }
  hzOduModem1EqualizerStressExceedThreshold:
    { oid: horizonOdu.8.4.4.7, labels: *hzOduExplicitAuthenticationFailure }
  hzOduModem1HardwareFault: { oid: horizonOdu.8.4.4.9, labels: *hzOduExplicitAuthenticationFailure }
  hzOduModem1ProgrammingError:
    { oid: horizonOdu.8.4.4.11, labels: *hzOduExplicitAuthenticationFailure }
  hzOduRadio1SynthLostLock: { oid: horizonOdu.8.4.5.1, labels: *hzOduExplicitAuthenticationFailure }
  hzOduRadio1TempCompCalTableNotAvail:
    { oid: horizonOdu.8.4.5.3, labels: *hzOduExplicitAuthenticationFailure }
  hzOduRadio1TxDetectorPwrBelowThresh:
    { oid: horizonOdu.8.4.5.5, labels: *hzOduExplicitAuthenticationFailure }
  hzOduRadio1DrainCurrentOutOfLimit:
    { oid: horizonOdu.8.4.5.7, labels: *hzOduExplicitAuthenticationFailure }
  hzOduRadio1TemperatureOutOfLimit:
    { oid: horizonOdu.8.4.5.9, labels: *hzOduExplicitAuthenticationFailure }
  hzOduExplicitAuthenticationFailureV1Trap: horizonOdu.9.0.3
  hzOduExplicitAuthenticationFailureClearedV1Trap: horizonOdu.9.0.4
  hzOduAamConfigMisMatchV1Trap: horizonOdu.9.0.5
  hzOduAamConfigMisMatchClearV1Trap: horizonOdu.9.0.6
  hzOduAamActiveV1Trap: horizonOdu.9.0.7
  hzOduAamActiveClearedV1Trap: horizonOdu.9.0.8
  hzOduAtpcConfigMismatchV1Trap: horizonOdu.9.0.9
  hzOduAtpcConfigMismatchClearedV1Trap: horizonOdu.9.0.10
  hzOduModem1RxLossOfSignalLockV1Trap: horizonOdu.9.0.22
  hzOduModem1RxLossOfSignalLockClearedV1Trap: horizonOdu.9.0.23
  hzOduModem1TxLossOfSyncV1Trap: horizonOdu.9.0.24
  hzOduModem1TxLossOfSyncClearedV1Trap: horizonOdu.9.0.25
  hzOduModem1SnrBelowThresholdV1Trap: horizonOdu.9.0.26
  hzOduModem1SnrBelowThresholdClearedV1Trap: horizonOdu.9.0.27
  hzOduModem1EqualizerStressExceedThresholdV1Trap: horizonOdu.9.0.28
  hzOduModem1EqualizerStressExceedThresholdClearedV1Trap: horizonOdu.9.0.29
  hzOduEnetPort1ChannelizedRslBelowThresholdV1Trap: horizonOdu.9.0.30
  hzOduEnetPort1ChannelizedRslBelowThresholdClearedV1Trap: horizonOdu.9.0.31
  hzOduModem1HardwareFaultV1Trap: horizonOdu.9.0.32
  hzOduModem1HardwareFaultClearedV1Trap: horizonOdu.9.0.33
  hzOduModem1ProgrammingErrorV1Trap: horizonOdu.9.0.34
  hzOduModem1ProgrammingErrorClearedrV1Trap: horizonOdu.9.0.35
  hzOduRadio1SynthLostLockV1Trap: horizonOdu.9.0.36
  hzOduRadio1SynthLostLockClearedV1Trap: horizonOdu.9.0.37
  hzOduRadio1TempCompCalTableNotAvailableV1Trap: horizonOdu.9.0.38
  hzOduRadio1TempCompCalTableNotAvailableClearedV1Trap: horizonOdu.9.0.39
  hzOduRadio1TxDetectorPwrBelowThreshV1Trap: horizonOdu.9.0.40
  hzOduRadio1TxDetectorPwrBelowThreshClearedV1Trap: horizonOdu.9.0.41
  hzOduRadio1DrainCurrentOutOfLimitV1Trap: horizonOdu.9.0.42
  hzOduRadio1DrainCurrentOutOfLimitClearedV1Trap: horizonOdu.9.0.43
  hzOduRadio1TemperatureOutOfLimitV1Trap: horizonOdu.9.0.44
  hzOduRadio1TemperatureOutOfLimitClearedV1Trap: horizonOdu.9.0.45
  hzOduPartnerConfigurationMismatchV1Trap: horizonOdu.9.0.52
  hzOduPartnerConfigurationMismatchClearedV1Trap: horizonOdu.9.0.53
  hzOduHsbActiveOnSecondaryV1Trap: horizonOdu.9.0.54
  hzOduHsbActiveOnSecondaryClearedV1Trap: horizonOdu.9.0.55

maps:
  raises:
    hzOduModem1RxLossOfSignalLockV1Trap: hzOduModem1RxLossOfSignal
    hzOduModem1TxLossOfSyncV1Trap: hzOduModem1TxLossOfSync
    hzOduModem1SnrBelowThresholdV1Trap: hzOduModem1SnrBelowThreshold
    hzOduModem1EqualizerStressExceedThresholdV1Trap: hzOduModem1EqualizerStressExceedThreshold
    hzOduModem1HardwareFaultV1Trap: hzOduModem1HardwareFault
    hzOduModem1ProgrammingErrorV1Trap: hzOduModem1ProgrammingError
    hzOduRadio1SynthLostLockV1Trap: hzOduRadio1SynthLostLock
    hzOduRadio1TempCompCalTableNotAvailableV1Trap: hzOduRadio1TempCompCalTableNotAvail
    hzOduRadio1TxDetectorPwrBelowThreshV1Trap: hzOduRadio1TxDetectorPwrBelowThresh
    hzOduRadio1DrainCurrentOutOfLimitV1Trap: hzOduRadio1DrainCurrentOutOfLimit
    hzOduRadio1TemperatureOutOfLimitV1Trap: hzOduRadio1TemperatureOutOfLimit
    hzOduAamActiveV1Trap: hzOduAamActive
    hzOduAamConfigMisMatchV1Trap: hzOduAamConfigMismatch
    hzOduAtpcConfigMismatchV1Trap: hzOduAtpcConfigMismatch
    hzOduExplicitAuthenticationFailureV1Trap: hzOduExplicitAuthenticationFailure
    hzOduPartnerConfigurationMismatchV1Trap: hzOduPartnerConfigurationMismatch
    hzOduHsbActiveOnSecondaryV1Trap: hzOduHsbActiveOnSecondary
  clears:
    hzOduModem1RxLossOfSignalLockClearedV1Trap: hzOduModem1RxLossOfSignal
    hzOduModem1TxLossOfSyncClearedV1Trap: hzOduModem1TxLossOfSync
    hzOduModem1SnrBelowThresholdClearedV1Trap: hzOduModem1SnrBelowThreshold
    hzOduModem1EqualizerStressExceedThresholdClearedV1Trap: hzOduModem1EqualizerStressExceedThreshold
    hzOduModem1HardwareFaultClearedV1Trap: hzOduModem1HardwareFault
    hzOduModem1ProgrammingErrorClearedrV1Trap: hzOduModem1ProgrammingError
    hzOduRadio1SynthLostLockClearedV1Trap: hzOduRadio1SynthLostLock
    hzOduRadio1TempCompCalTableNotAvailableClearedV1Trap: hzOduRadio1TempCompCalTableNotAvail
    hzOduRadio1TxDetectorPwrBelowThreshClearedV1Trap: hzOduRadio1TxDetectorPwrBelowThresh
    hzOduRadio1DrainCurrentOutOfLimitClearedV1Trap: hzOduRadio1DrainCurrentOutOfLimit
    hzOduRadio1TemperatureOutOfLimitClearedV1Trap: hzOduRadio1TemperatureOutOfLimit
    hzOduAamActiveClearedV1Trap: hzOduAamActive
    hzOduAamConfigMisMatchClearV1Trap: hzOduAamConfigMismatch
    hzOduAtpcConfigMismatchClearedV1Trap: hzOduAtpcConfigMismatch
    hzOduExplicitAuthenticationFailureClearedV1Trap: hzOduExplicitAuthenticationFailure
    hzOduPartnerConfigurationMismatchClearedV1Trap: hzOduPartnerConfigurationMismatch
    hzOduHsbActiveOnSecondaryClearedV1Trap: hzOduHsbActiveOnSecondary

messages:
  - get: [hzOduUnitAssemblylNo.0, hzOduUnitSerialNo.0, hzOduSystemOmniVersionNo.0,
          hzOduModem1RxLossOfSignal.0, hzOduModem1TxLossOfSync.0, hzOduModem1SnrBelowThreshold.0,
          hzOduModem1EqualizerStressExceedThreshold.0, hzOduModem1HardwareFault.0,
          hzOduModem1ProgrammingError.0, hzOduRadio1SynthLostLock.0,
          hzOduRadio1TempCompCalTableNotAvail.0, hzOduRadio1TxDetectorPwrBelowThresh.0,
          hzOduRadio1DrainCurrentOutOfLimit.0, hzOduRadio1TemperatureOutOfLimit.0, hzOduAamActive.0,
          hzOduAamConfigMismatch.0, hzOduAtpcConfigMismatch.0, hzOduExplicitAuthenticationFailure.0,
          hzOduFrequencyFileInvalid.0, hzOduPartnerConfigurationMismatch.0,
          hzOduHsbActiveOnSecondary.0, hzOduEnetPort1RLSShutdownActivated.0,
          hzOduEnetPort1EthernetLinkDown.0, hzOduModem1ChannelizedRSL.0,
          hzOduRadio1TransmitPowerDbm.0, hzOduModem1SNR.0, hzOduRadio1Temperature.0,
          hzOduModem1ModulationType.0]
    list: whole
    identity: { manufacturer: DragonWave, model: $hzOduUnitAssemblylNo, serial: $hzOduUnitSerialNo,
        firmware: $hzOduSystemOmniVersionNo }
    raise:
      - { state: $hzOduModem1RxLossOfSignal, fault: on, code: los }
      - { state: $hzOduModem1TxLossOfSync, fault: on, code: transmitter,
          text: The transmitter has lost synchronisation }
      - { state: $hzOduModem1SnrBelowThreshold, fault: on, code: rx-level,
          text: The signal-to-noise ratio is low }
      - { state: $hzOduModem1EqualizerStressExceedThreshold, fault: on, code: errors,
          severity: minor, text: The equaliser is under stress }
      - { state: $hzOduModem1HardwareFault, fault: on, code: equipment, text: The modem has failed }
      - { state: $hzOduModem1ProgrammingError, fault: on, code: equipment,
          text: The modem could not be programmed }
      - { state: $hzOduRadio1SynthLostLock, fault: on, code: radio,
          text: The synthesiser is unlocked }
      - { state: $hzOduRadio1TempCompCalTableNotAvail, fault: on, code: radio, severity: minor,
          text: The calibration table is missing }
      - { state: $hzOduRadio1TxDetectorPwrBelowThresh, fault: on, code: transmitter,
          text: The transmitted power is low }
      - { state: $hzOduRadio1DrainCurrentOutOfLimit, fault: on, code: transmitter,
          text: The amplifier's current is out of range }
      - { state: $hzOduRadio1TemperatureOutOfLimit, fault: on, code: temperature }
      - { state: $hzOduAamActive, fault: on, code: errors, severity: warning,
          text: The modulation has been lowered }
      - { state: $hzOduAamConfigMismatch, fault: on, code: configuration,
          text: The two ends' adaptive modulation differs }
      - { state: $hzOduAtpcConfigMismatch, fault: on, code: configuration,
          text: The two ends' ATPC differs }
      - { state: $hzOduExplicitAuthenticationFailure, fault: on, code: configuration,
          severity: major, text: The far end failed authentication }
      - { state: $hzOduFrequencyFileInvalid, fault: on, code: configuration, severity: major,
          text: The frequency file is not valid }
      - { state: $hzOduPartnerConfigurationMismatch, fault: on, code: configuration,
          text: The partner's configuration differs }
      - { state: $hzOduHsbActiveOnSecondary, fault: on, code: protection,
          text: The standby radio is carrying the traffic }
      - { state: $hzOduEnetPort1RLSShutdownActivated, fault: on, code: los, severity: major,
          text: Rapid link shutdown has closed the port }
      - { state: $hzOduEnetPort1EthernetLinkDown, fault: on, code: link-down,
          text: Ethernet port 1 is down }
    reading:
      - { name: Receive level, like: rx-level, value: $hzOduModem1ChannelizedRSL, scale: 0.1 }
      - { name: Transmit power, like: tx-level, value: $hzOduRadio1TransmitPowerDbm, scale: 0.1 }
      - { name: SNR, like: quality, value: $hzOduModem1SNR, scale: 0.1 }
      - { name: Temperature, like: celsius, value: $hzOduRadio1Temperature, scale: 0.1 }
      - { name: Modulation, like: state, value: $hzOduModem1ModulationType }

  - trap: [hzOduModem1RxLossOfSignalLockV1Trap, hzOduModem1TxLossOfSyncV1Trap,
           hzOduModem1SnrBelowThresholdV1Trap, hzOduModem1EqualizerStressExceedThresholdV1Trap,
           hzOduModem1HardwareFaultV1Trap, hzOduModem1ProgrammingErrorV1Trap,
           hzOduRadio1SynthLostLockV1Trap, hzOduRadio1TempCompCalTableNotAvailableV1Trap,
           hzOduRadio1TxDetectorPwrBelowThreshV1Trap, hzOduRadio1DrainCurrentOutOfLimitV1Trap,
           hzOduRadio1TemperatureOutOfLimitV1Trap, hzOduAamActiveV1Trap,
           hzOduAamConfigMisMatchV1Trap, hzOduAtpcConfigMismatchV1Trap,
           hzOduExplicitAuthenticationFailureV1Trap, hzOduPartnerConfigurationMismatchV1Trap,
           hzOduHsbActiveOnSecondaryV1Trap]
    sets: { "${trap:raises}.0": on }

  - trap: [hzOduModem1RxLossOfSignalLockClearedV1Trap, hzOduModem1TxLossOfSyncClearedV1Trap,
           hzOduModem1SnrBelowThresholdClearedV1Trap,
           hzOduModem1EqualizerStressExceedThresholdClearedV1Trap,
           hzOduModem1HardwareFaultClearedV1Trap, hzOduModem1ProgrammingErrorClearedrV1Trap,
           hzOduRadio1SynthLostLockClearedV1Trap,
           hzOduRadio1TempCompCalTableNotAvailableClearedV1Trap,
           hzOduRadio1TxDetectorPwrBelowThreshClearedV1Trap,
           hzOduRadio1DrainCurrentOutOfLimitClearedV1Trap,
           hzOduRadio1TemperatureOutOfLimitClearedV1Trap, hzOduAamActiveClearedV1Trap,
           hzOduAamConfigMisMatchClearV1Trap, hzOduAtpcConfigMismatchClearedV1Trap,
           hzOduExplicitAuthenticationFailureClearedV1Trap,
           hzOduPartnerConfigurationMismatchClearedV1Trap, hzOduHsbActiveOnSecondaryClearedV1Trap]
    sets: { "${trap:clears}.0": off }

  - trap: hzOduEnetPort1ChannelizedRslBelowThresholdV1Trap
    raise: { code: rx-level, operatorClears: true }

  - trap: hzOduEnetPort1ChannelizedRslBelowThresholdClearedV1Trap
    clear: { code: rx-level }

examples:
  - input: |
      hzOduModem1RxLossOfSignal.0=on
      hzOduModem1RxLossOfSignalLockClearedV1Trap
    expect:
      - { kind: raise, type: los, severity: critical, text: Loss of signal }
      - { kind: clear, type: los }
