# Each alarm has three bits, which together give its severity. Any of them means that it is active.
description: Ericsson MINI-LINK TN, CN and 6600 microwave radios
checked: >-
  Recording: a TN's and a 6600's readings, and a modem alarm. MIB only: other alarms. Traps are
  events
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.193.81
  answers: 1.3.6.1.4.1.193.81.3.4

objects:
  xfRadioLink: 1.3.6.1.4.1.193.81.3.4
  xfMMUAlarmStatus:
    { oid: xfRadioLink.2.1.1.1.1, bits: { 0: rcc0, 1: rcc1, 2: rcc2, 3: icc0, 4: icc1, 5: icc2,
      6: atpcCapabilityAlarmFarEnd0, 7: atpcCapabilityAlarmFarEnd1, 8: atpcCapabilityAlarmFarEnd2,
      9: hcc0, 10: hcc1, 11: hcc2, 12: xpicCable0, 13: xpicCable1, 14: xpicCable2, 15: xpicLos0,
      16: xpicLos1, 17: xpicLos2, 18: interMMUChannelFailure0, 19: interMMUChannelFailure1,
      20: interMMUChannelFailure2, 21: runningConfigNotAccepted0, 22: runningConfigNotAccepted1,
      23: runningConfigNotAccepted2, 24: defaultConfigNotAccepted0, 25: defaultConfigNotAccepted1,
      26: defaultConfigNotAccepted2, 27: syncOverRLNotSupported0, 28: syncOverRLNotSupported1,
      29: syncOverRLNotSupported2, 30: rauPowerSupplyChanged0, 31: rauPowerSupplyChanged1,
      32: rauPowerSupplyChanged2, 33: congestionControlNotSupported0,
      34: congestionControlNotSupported1, 35: congestionControlNotSupported2 } }
  xfRAUIFAlarms:
    { oid: xfRadioLink.2.1.2.1.3, bits: { 0: dmodClock0, 1: dmodClock1, 2: dmodClock2, 3: los0,
      4: los1, 5: los2, 6: rxIfInput0, 7: rxIfInput1, 8: rxIfInput2, 9: txIfInput0, 10: txIfInput1,
      11: txIfInput2, 12: radioFrame0, 13: radioFrame1, 14: radioFrame2, 15: ber0, 16: ber1,
      17: ber2, 18: radioId0, 19: radioId1, 20: radioId2, 21: modIndex0, 22: modIndex1,
      23: modIndex2, 24: aisReceived0, 25: aisReceived1, 26: aisReceived2, 27: carrierRecoveryLoss0,
      28: carrierRecoveryLoss1, 29: carrierRecoveryLoss2, 30: wstLosL2R0, 31: wstLosL2R1,
      32: wstLosL2R2, 33: wstLosR2L0, 34: wstLosR2L1, 35: wstLosR2L2, 36: lofR2L0, 37: lofR2L1,
      38: lofR2L2, 39: notused0, 40: notused1, 41: notused2, 42: ifLosR2L0, 43: ifLosR2L1,
      44: ifLosR2L2, 45: earlyWarning0, 46: earlyWarning1, 47: earlyWarning2, 48: lber0, 49: lber1,
      50: lber2, 51: hber0, 52: hber1, 53: hber2 } }
  xfRAUAlarmStatus:
    { oid: xfRadioLink.3.1.1.1.1, bits: { 0: atpcCapability0, 1: atpcCapability1,
      2: atpcCapability2, 3: configurationInvalid0, 4: configurationInvalid1,
      5: configurationInvalid2, 6: sdcHwErrorMain0, 7: sdcHwErrorMain1, 8: sdcHwErrorMain2,
      9: sdcHwErrorDiv0, 10: sdcHwErrorDiv1, 11: sdcHwErrorDiv2, 12: sdcDadeCalMismatch0,
      13: sdcDadeCalMismatch1, 14: sdcDadeCalMismatch2, 15: insufficientResourceRauXpic0,
      16: insufficientResourceRauXpic1, 17: insufficientResourceRauXpic2, 18: companionRauMismatch0,
      19: companionRauMismatch1, 20: companionRauMismatch2 } }
  xfRAUTemperature: xfRadioLink.3.1.1.1.8
  xfRFBaseTxFrequency: { oid: xfRadioLink.3.1.2.1.1, fixed: true }
  xfRFBaseRxFrequency: { oid: xfRadioLink.3.1.2.1.2, fixed: true }
  xfRFAlarms:
    { oid: xfRadioLink.3.1.2.1.10, bits: { 0: txFrequency0, 1: txFrequency1, 2: txFrequency2,
      3: rxFrequency0, 4: rxFrequency1, 5: rxFrequency2, 6: rfOutputLevel0, 7: rfOutputLevel1,
      8: rfOutputLevel2, 9: rxAfc0, 10: rxAfc1, 11: rxAfc2, 12: rfInputLevel0, 13: rfInputLevel1,
      14: rfInputLevel2, 15: rfInputThreshold0, 16: rfInputThreshold1, 17: rfInputThreshold2,
      18: rfOutputLevelATPC0, 19: rfOutputLevelATPC1, 20: rfOutputLevelATPC2,
      21: sdcRfInputLevelMain0, 22: sdcRfInputLevelMain1, 23: sdcRfInputLevelMain2,
      24: sdcRfInputLevelDiv0, 25: sdcRfInputLevelDiv1, 26: sdcRfInputLevelDiv2,
      27: rlts1Counter15m0, 28: rlts1Counter15m1, 29: rlts1Counter15m2, 30: rlts2Counter15m0,
      31: rlts2Counter15m1, 32: rlts2Counter15m2, 33: rltmCounter15m0, 34: rltmCounter15m1,
      35: rltmCounter15m2, 36: tlts1Counter15m0, 37: tlts1Counter15m1, 38: tlts1Counter15m2,
      39: tltmCounter15m0, 40: tltmCounter15m1, 41: tltmCounter15m2, 42: rlts1Counter24h0,
      43: rlts1Counter24h1, 44: rlts1Counter24h2, 45: rlts2Counter24h0, 46: rlts2Counter24h1,
      47: rlts2Counter24h2, 48: rltmCounter24h0, 49: rltmCounter24h1, 50: rltmCounter24h2,
      51: tlts1Counter24h0, 52: tlts1Counter24h1, 53: tlts1Counter24h2, 54: tltmCounter24h0,
      55: tltmCounter24h1, 56: tltmCounter24h2, 57: remoteRfIfHighestSeverityAlarm0,
      58: remoteRfIfHighestSeverityAlarm1, 59: remoteRfIfHighestSeverityAlarm2, 60: ifcabledamaged0,
      61: ifcabledamaged1, 62: ifcabledamaged2 } }
  xfRFCurrentOutputPower: { oid: xfRadioLink.3.1.3.1.1, unknown: 255 }
  xfRFCurrentInputPower: xfRadioLink.3.1.3.1.10
  xfRfCurrentOutputPower: { oid: xfRadioLink.3.1.8.1.3, unknown: 255 }
  xfRfCurrentInputPower: xfRadioLink.3.1.8.1.7
  xfCarrierTermActualCapacity: xfRadioLink.5.1.3.1.13
  xfCarrierTermSNIR: xfRadioLink.5.1.3.1.17
  xfRLTStatus:
    { oid: xfRadioLink.5.1.6.1.10, labels: { 1: other, 2: down, 3: up, 4: degraded,
      5: resourceUnavailable } }
  ifName: { oid: 1.3.6.1.2.1.31.1.1.1.1, fixed: true }
  entPhysicalDescr: { oid: 1.3.6.1.2.1.47.1.1.1.1.2, fixed: true }
  entPhysicalName: { oid: 1.3.6.1.2.1.47.1.1.1.1.7, fixed: true }

messages:
  - get: entPhysicalDescr.1
    identity: { manufacturer: Ericsson, model: $entPhysicalDescr }

  - walk: xfMMUAlarmStatus
    with: entPhysicalName.$index
    resource: modem/$index
    label: "Modem ${entPhysicalName|unit}"
    list: whole
    raise:
      - { state: $xfMMUAlarmStatus, fault: [rcc0, rcc1, rcc2], code: communication,
          text: The modem has lost contact with the radio unit (RCC), qualifier: rcc }
      - { state: $xfMMUAlarmStatus, fault: [icc0, icc1, icc2], code: communication,
          text: The channel between the protected modems has failed (ICC), qualifier: icc }
      - { state: $xfMMUAlarmStatus, fault: [hcc0, hcc1, hcc2], code: remote, severity: major,
          text: The channel to the far end has failed (HCC), qualifier: hcc }
      - { state: $xfMMUAlarmStatus, fault: [atpcCapabilityAlarmFarEnd0, atpcCapabilityAlarmFarEnd1,
          atpcCapabilityAlarmFarEnd2], code: configuration, text: The far end does not support ATPC,
          qualifier: atpcCapabilityAlarmFarEnd }
      - { state: $xfMMUAlarmStatus, fault: [xpicCable0, xpicCable1, xpicCable2], code: radio,
          text: The XPIC cable is faulty, qualifier: xpicCable }
      - { state: $xfMMUAlarmStatus, fault: [xpicLos0, xpicLos1, xpicLos2], code: los,
          severity: major, text: The XPIC signal is lost, qualifier: xpicLos }
      - { state: $xfMMUAlarmStatus, fault: [interMMUChannelFailure0, interMMUChannelFailure1,
          interMMUChannelFailure2], code: communication,
          text: The channel between the modems has failed, qualifier: interMMUChannelFailure }
      - { state: $xfMMUAlarmStatus, fault: [runningConfigNotAccepted0, runningConfigNotAccepted1,
          runningConfigNotAccepted2], code: configuration,
          text: The running configuration was refused, qualifier: runningConfigNotAccepted }
      - { state: $xfMMUAlarmStatus, fault: [defaultConfigNotAccepted0, defaultConfigNotAccepted1,
          defaultConfigNotAccepted2], code: configuration,
          text: The default configuration was refused, qualifier: defaultConfigNotAccepted }
    reading:
      - { name: Alarms, like: state, value: $xfMMUAlarmStatus }

  - walk: xfRAUIFAlarms
    with: ifName.$index
    resource: if/$index
    label: "IF ${ifName|interface}"
    list: whole
    raise:
      - { state: $xfRAUIFAlarms, fault: [los0, los1, los2], code: los, qualifier: los }
      - { state: $xfRAUIFAlarms, fault: [dmodClock0, dmodClock1, dmodClock2], code: lof,
          text: The demodulator's clock is lost, qualifier: dmodClock }
      - { state: $xfRAUIFAlarms, fault: [rxIfInput0, rxIfInput1, rxIfInput2], code: los,
          text: There is no IF signal from the radio unit, qualifier: rxIfInput }
      - { state: $xfRAUIFAlarms, fault: [txIfInput0, txIfInput1, txIfInput2], code: transmitter,
          text: There is no IF signal to the radio unit, qualifier: txIfInput }
      - { state: $xfRAUIFAlarms, fault: [radioFrame0, radioFrame1, radioFrame2], code: lof,
          text: The radio frame is lost, qualifier: radioFrame }
      - { state: $xfRAUIFAlarms, fault: [carrierRecoveryLoss0, carrierRecoveryLoss1,
          carrierRecoveryLoss2], code: lof, text: The carrier is lost,
          qualifier: carrierRecoveryLoss }
      - { state: $xfRAUIFAlarms, fault: [ber0, ber1, ber2], code: errors, qualifier: ber }
      - { state: $xfRAUIFAlarms, fault: [hber0, hber1, hber2], code: errors,
          text: The error rate is high, qualifier: hber }
      - { state: $xfRAUIFAlarms, fault: [lber0, lber1, lber2], code: errors, severity: minor,
          text: The error rate is rising, qualifier: lber }
      - { state: $xfRAUIFAlarms, fault: [radioId0, radioId1, radioId2], code: configuration,
          severity: major, text: The far end has another radio ID, qualifier: radioId }
      - { state: $xfRAUIFAlarms, fault: [modIndex0, modIndex1, modIndex2], code: transmitter,
          text: The modulation index is out of range, qualifier: modIndex }
      - { state: $xfRAUIFAlarms, fault: [aisReceived0, aisReceived1, aisReceived2], code: ais,
          qualifier: aisReceived }

  - walk: [xfRAUAlarmStatus, xfRAUTemperature]
    with: entPhysicalName.$index
    resource: radio-unit/$index
    label: "Radio unit ${entPhysicalName|}"
    list: whole
    raise:
      - { state: $xfRAUAlarmStatus, fault: [atpcCapability0, atpcCapability1, atpcCapability2],
          code: configuration, text: It does not support ATPC, qualifier: atpcCapability }
      - { state: $xfRAUAlarmStatus, fault: [configurationInvalid0, configurationInvalid1,
          configurationInvalid2], code: configuration, qualifier: configurationInvalid }
      - { state: $xfRAUAlarmStatus, fault: [sdcHwErrorMain0, sdcHwErrorMain1, sdcHwErrorMain2],
          code: radio, text: The main receiver has failed, qualifier: sdcHwErrorMain }
      - { state: $xfRAUAlarmStatus, fault: [sdcHwErrorDiv0, sdcHwErrorDiv1, sdcHwErrorDiv2],
          code: radio, text: The diversity receiver has failed, qualifier: sdcHwErrorDiv }
      - { state: $xfRAUAlarmStatus, fault: [companionRauMismatch0, companionRauMismatch1,
          companionRauMismatch2], code: configuration, text: It does not match its companion,
          qualifier: companionRauMismatch }
    reading:
      - { name: Temperature, like: celsius, value: $xfRAUTemperature }

  - walk: xfRFAlarms
    with: ifName.$index
    resource: rf/$index
    label: "RF ${ifName|interface}"
    list: whole
    raise:
      - { state: $xfRFAlarms, fault: [txFrequency0, txFrequency1, txFrequency2], code: transmitter,
          text: The transmitter's synthesiser is unlocked, qualifier: txFrequency }
      - { state: $xfRFAlarms, fault: [rxFrequency0, rxFrequency1, rxFrequency2], code: radio,
          text: The receiver's synthesiser is unlocked, qualifier: rxFrequency }
      - { state: $xfRFAlarms, fault: [rfOutputLevel0, rfOutputLevel1, rfOutputLevel2],
          code: transmitter, text: The output power is low, qualifier: rfOutputLevel }
      - { state: $xfRFAlarms, fault: [rxAfc0, rxAfc1, rxAfc2], code: radio,
          text: The received frequency is out of range, qualifier: rxAfc }
      - { state: $xfRFAlarms, fault: [rfInputLevel0, rfInputLevel1, rfInputLevel2], code: los,
          text: The received level is below the receiver's threshold, qualifier: rfInputLevel }
      - { state: $xfRFAlarms, fault: [rfInputThreshold0, rfInputThreshold1, rfInputThreshold2],
          code: rx-level, qualifier: rfInputThreshold }
      - { state: $xfRFAlarms, fault: [rfOutputLevelATPC0, rfOutputLevelATPC1, rfOutputLevelATPC2],
          code: rx-level, severity: minor, text: ATPC has been at full power for too long,
          qualifier: rfOutputLevelATPC }
      - { state: $xfRFAlarms, fault: [ifcabledamaged0, ifcabledamaged1, ifcabledamaged2],
          code: radio, text: The IF cable is damaged, qualifier: ifcabledamaged }

  - walk: [xfRFBaseTxFrequency, xfRFBaseRxFrequency]
    with: ifName.$index
    resource: rf/$index
    label: "RF ${ifName|interface}"
    reading:
      - { name: Transmit frequency, like: radio-frequency, value: $xfRFBaseTxFrequency,
          scale: 0.001 }
      - { name: Receive frequency, like: radio-frequency, value: $xfRFBaseRxFrequency,
          scale: 0.001 }

  - walk: [xfRFCurrentInputPower, xfRFCurrentOutputPower]
    with: ifName.$index
    resource: rf/$index
    label: "RF ${ifName|interface}"
    reading:
      - { name: Receive level, like: rx-level, value: $xfRFCurrentInputPower, scale: 0.1 }
      - { name: Transmit power, like: tx-level, value: $xfRFCurrentOutputPower }

  - walk: [xfRfCurrentInputPower, xfRfCurrentOutputPower]
    with: ifName.$index
    resource: rf/$index
    label: "RF ${ifName|interface}"
    reading:
      - { name: Receive level, like: rx-level, value: $xfRfCurrentInputPower, scale: 0.1 }
      - { name: Transmit power, like: tx-level, value: $xfRfCurrentOutputPower }

  - walk: xfRLTStatus
    resource: terminal/$index
    label: Radio link $index
    list: whole
    raise:
      - { state: $xfRLTStatus, fault: down, code: los, text: It is down }
      - { state: $xfRLTStatus, fault: degraded, code: errors, severity: minor,
          text: It is degraded }

  - walk: [xfCarrierTermActualCapacity, xfCarrierTermSNIR]
    resource: carrier/$index
    label: Carrier $index
    reading:
      - { name: Capacity, like: rate, value: $xfCarrierTermActualCapacity, scale: 0.001 }
      - { name: SNIR, like: quality, value: $xfCarrierTermSNIR, scale: 0.1 }

examples:
  - input: |
      xfRFAlarms.7=hex:000800
      xfRFAlarms.7=hex:00
    expect: [{ kind: raise, resource: rf/7, type: los }, { kind: clear, type: los }]
