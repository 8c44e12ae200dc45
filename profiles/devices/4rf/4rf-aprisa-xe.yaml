description: 4RF Aprisa XE radios
checked: "Recording: readings. MIB only: the alarm table and traps"
extends: link-state
recognise:
  sysObjectID: 1.3.6.1.4.1.14817.7.3
  answers: 1.3.6.1.4.1.14817.7.3

objects:
  aprisaXEConfig: 1.3.6.1.4.1.14817.7.3.1
  aprisaXETerminalAlarmStatus:
    { oid: aprisaXEConfig.2.1.9, labels: { 0: noAlarm, 1: informationAlarm, 2: warningAlarm,
      3: minorAlarm, 4: majorAlarm, 5: criticalAlarm } }
  aprisaXEMotherboardSerialNumber: { oid: aprisaXEConfig.2.1.13, fixed: true }
  aprisaXEUncorrectableErrorCount: aprisaXEConfig.2.6.2
  aprisaXEModemSNR: aprisaXEConfig.2.6.3
  aprisaXEAlarmSlot:
    { oid: aprisaXEConfig.2.26.1.2, labels: &AprisaXESlotNumber { 0: rxSlot, 1: txSlot, 2: slotA,
      3: slotB, 4: slotC, 5: slotD, 6: slotE, 7: slotF, 8: slotG, 9: slotH, 10: auxSlot,
      255: noSlot } }
  aprisaXEAlarmPort:
    { oid: aprisaXEConfig.2.26.1.4, labels: &AprisaXEPortNumber { 0: noPort, 1: portOne, 2: portTwo,
      3: portThree, 4: portFour } }
  aprisaXEAlarmSeverity:
    { oid: aprisaXEConfig.2.26.1.5, labels: &FourRFAlarmSeverity { 0: noSeverity, 3: minor,
      4: major } }
  aprisaXEAlarmType:
    { oid: aprisaXEConfig.2.26.1.6, labels: &AprisaXEAlarmType { 0: none, 1: txADCChZeroHi,
      2: txADCChZeroLo, 3: txADCChOneHi, 4: txADCChOneLo, 5: txADCChTwoHi, 6: txADCChTwoLo,
      7: txADCChThreeHi, 8: txADCChThreeLo, 9: txADCChFourHi, 10: txADCChFourLo, 11: txADCChFiveHi,
      12: txADCChFiveLo, 13: txADCChSixHi, 14: txADCChSixLo, 15: txADCChSevenHi, 16: txADCChSevenLo,
      17: txADCChEightHi, 18: txADCChEightLo, 19: txADCChNineHi, 20: txADCCNineLo, 21: txADCChTenHi,
      22: txADCChTenLo, 23: txADCChElevenHi, 24: txADCChElevenLo, 25: txSynthLD, 26: tx5VFail,
      27: tx11VFail, 28: tx28VFail, 29: txEEFail, 30: txTSensorFail, 31: txReturnLoss,
      32: txAmplifierBalance, 33: txMibFail, 50: rxADCChZeroHi, 51: rxADCChZeroLo, 52: rxADCChOneHi,
      53: rxADCChOneLo, 54: rxADCChTwoHi, 55: rxADCChTwoLo, 56: rxADCChThreeHi, 57: rxADCChThreeLo,
      58: rxADCChFourHi, 59: rxADCChFourLo, 60: rxADCChFiveHi, 61: rxADCChFiveLo, 62: rxADCChSixHi,
      63: rxADCChSixLo, 64: rxADCChSevenHi, 65: rxADCChSevenLo, 66: rxADCChEightHi,
      67: rxADCChEightLo, 68: rxADCChNineHi, 69: rxADCCNineLo, 70: rxADCChTenHi, 71: rxADCChTenLo,
      72: rxRSSIHi, 73: rxRSSILo, 74: rx12VFail, 75: rxSynthLD, 76: rxEEFail, 77: rxOff,
      78: rxMibFail, 100: mdLOS, 101: mdLink, 102: mdStatus, 103: mdDemodAlignmentLost,
      104: mdTdmAlignmentLost, 105: mdRefAFail, 106: mdRefBFail, 107: mdClkSyncFail,
      108: mdNetClkConfig, 109: mdUCEPresent, 110: mdInitFail, 120: mdEEFail, 150: muxId,
      151: muxInit, 152: muxStat, 153: muxClk, 154: muxMibEEFail, 155: muxCharEEFail, 200: e1LOF,
      201: e1AIS, 202: e1RAI, 203: e1RMAI, 204: e1TS16AIS, 205: e1TS16LOS, 206: e1LOS, 207: e1CRC4,
      220: t1LOF, 221: t1AIS, 222: t1RAI, 226: t1LOS, 227: t1CRC6, 250: mbHwHsc, 251: mbFan1Fail,
      252: mbFan2Fail, 253: mbInvalidConfig, 254: mbCardMismatch, 255: mbEEFail, 300: ccDataFail,
      301: ccNoBandwidth, 325: mhsbSwitchToStandby, 350: externalAlarm1, 351: externalAlarm2,
      352: externalOutputAlarm1, 353: externalOutputAlarm2, 354: externalOutputAlarm3,
      355: externalOutputAlarm4, 400: remoteMajorAlarm, 401: remoteMinorAlarm, 402: fxoCodecOvld,
      403: fxoBillToneOvld, 404: fxoUnplug, 405: fxoCurrentOvld, 406: fxsCalibError,
      407: fxsDCDCError, 408: fxsCASLock, 500: hssTdmLock, 501: hss32MhzReset, 502: hssTdmReset,
      503: hssLoss, 504: hssRxFifoFull, 505: hssRxFifoEmpty, 506: hssTxFifoFull,
      507: hssTxFifoEmpty, 508: hssRxClockInvalid, 509: hssTxClockInvalid, 525: v24CtrlLineLoss,
      550: altImageTableUsed, 551: defaultImageTableUsed, 552: uploadFail,
      575: pscDemuxAlignmentLost, 576: pscTDMAlignmentLost, 577: pscMuxAlignmentError,
      578: pscCompanionTxFail, 579: pscSoftwareOverride, 580: pscInvalidSwitchValue,
      600: hsdParamMismatch, 601: hsdCompanionLost, 602: hsdPMTxFreq, 603: hsdPMRxFreq,
      604: hsdPMTermModState, 605: hsdPMTermRfChWidth, 606: hsdPMTxPower, 607: hsdPMModemIntlvEna,
      608: lastAlarm } }
  aprisaXETransmitterFrequency: { oid: aprisaXEConfig.2.36.7, fixed: true }
  aprisaXETransmitterPower: { oid: aprisaXEConfig.2.36.8, unknown: 0 }
  aprisaXEReceiverFrequency: { oid: aprisaXEConfig.2.51.5, fixed: true }
  aprisaXEReceiverRSSI: aprisaXEConfig.2.51.6
  aprisaXEEventAlarmStatus:
    { oid: aprisaXEConfig.2.1000.1, labels: { 0: noAlarmPresent, 1: alarmPresent } }
  aprisaXEEventAlarmSeverity: { oid: aprisaXEConfig.2.1000.2, labels: *FourRFAlarmSeverity }
  aprisaXEEventAlarmType: { oid: aprisaXEConfig.2.1000.5, labels: *AprisaXEAlarmType }
  aprisaXEEventCardSlot: { oid: aprisaXEConfig.2.1000.8, labels: *AprisaXESlotNumber }
  aprisaXEEventCardPort: { oid: aprisaXEConfig.2.1000.10, labels: *AprisaXEPortNumber }
  aprisaXEThresholdAlarmEvent: aprisaXEConfig.3.1.0.1
  aprisaXERxSynthOutOfLockAlarmEvent: aprisaXEConfig.3.1.0.10
  aprisaXEAlarmRxOffEvent: aprisaXEConfig.3.1.0.13
  aprisaXEAlarmTxSynthOutOfLockEvent: aprisaXEConfig.3.1.0.21
  aprisaXEAlarmTxAmplifierBalanceEvent: aprisaXEConfig.3.1.0.25
  aprisaXEModemSyncEvent: aprisaXEConfig.3.1.0.30
  aprisaXEModemTDMAlignmentEvent: aprisaXEConfig.3.1.0.31
  aprisaXEModemDemodAlignmentEvent: aprisaXEConfig.3.1.0.32
  aprisaXEModemUCEPresentEvent: aprisaXEConfig.3.1.0.35
  aprisaXEQuadE1LOSEvent: aprisaXEConfig.3.1.0.40
  aprisaXEQuadE1AISEvent: aprisaXEConfig.3.1.0.41
  aprisaXEQuadE1RAIEvent: aprisaXEConfig.3.1.0.42
  aprisaXEQuadE1LOFEvent: aprisaXEConfig.3.1.0.46
  aprisaXEMhsbSwitchToStandbyEvent: aprisaXEConfig.3.1.0.130
  aprisaXEDualE1LOSEvent: aprisaXEConfig.3.1.0.150
  aprisaXEDualE1AISEvent: aprisaXEConfig.3.1.0.151
  aprisaXESingleE1LOSEvent: aprisaXEConfig.3.1.0.160
  aprisaXESingleE1AISEvent: aprisaXEConfig.3.1.0.161

maps:
  level: { minor: minor, major: major }
  summary: { warningAlarm: warning, minorAlarm: minor, majorAlarm: major, criticalAlarm: critical }
  type: { aprisaXEModemSyncEvent: mdLOS, aprisaXEModemDemodAlignmentEvent: mdDemodAlignmentLost,
      aprisaXEModemTDMAlignmentEvent: mdTdmAlignmentLost,
      aprisaXEModemUCEPresentEvent: mdUCEPresent, aprisaXERxSynthOutOfLockAlarmEvent: rxSynthLD,
      aprisaXEAlarmTxSynthOutOfLockEvent: txSynthLD, aprisaXEAlarmRxOffEvent: rxOff,
      aprisaXEAlarmTxAmplifierBalanceEvent: txAmplifierBalance,
      aprisaXEMhsbSwitchToStandbyEvent: mhsbSwitchToStandby, aprisaXEQuadE1LOSEvent: e1LOS,
      aprisaXEDualE1LOSEvent: e1LOS, aprisaXESingleE1LOSEvent: e1LOS, aprisaXEQuadE1AISEvent: e1AIS,
      aprisaXEDualE1AISEvent: e1AIS, aprisaXESingleE1AISEvent: e1AIS, aprisaXEQuadE1LOFEvent: e1LOF,
      aprisaXEQuadE1RAIEvent: e1RAI }
  code: { aprisaXEModemSyncEvent: los, aprisaXEModemDemodAlignmentEvent: lof,
      aprisaXEModemTDMAlignmentEvent: lof, aprisaXEModemUCEPresentEvent: errors,
      aprisaXERxSynthOutOfLockAlarmEvent: radio, aprisaXEAlarmTxSynthOutOfLockEvent: transmitter,
      aprisaXEAlarmRxOffEvent: radio, aprisaXEAlarmTxAmplifierBalanceEvent: transmitter,
      aprisaXEMhsbSwitchToStandbyEvent: protection, aprisaXEQuadE1LOSEvent: los,
      aprisaXEDualE1LOSEvent: los, aprisaXESingleE1LOSEvent: los, aprisaXEQuadE1AISEvent: ais,
      aprisaXEDualE1AISEvent: ais, aprisaXESingleE1AISEvent: ais, aprisaXEQuadE1LOFEvent: lof,
      aprisaXEQuadE1RAIEvent: remote }

phrases:
  aprisa: { los: [los, md link], lof: [lof, alignment], ais: [ais], remote: [remote, rai, rmai],
      errors: [uce, crc], rx-level: [rssi], fan: [fan], antenna: [return loss], contact: [external],
      protection: [mhsb, psc], configuration: [config, mismatch, image], synchronisation: [clk],
      transmitter: [tx], radio: [rx] }

messages:
  - trap: aprisaXEThresholdAlarmEvent
    label: $aprisaXEEventAlarmType
    raise:
      - { state: $aprisaXEEventAlarmStatus, fault: alarmPresent,
          code: "${aprisaXEEventAlarmType:aprisa|equipment}",
          severity: "${aprisaXEEventAlarmSeverity:level|minor}",
          qualifier: $aprisaXEEventAlarmType }

  - trap: [aprisaXEModemSyncEvent, aprisaXEModemDemodAlignmentEvent, aprisaXEModemTDMAlignmentEvent,
           aprisaXEModemUCEPresentEvent, aprisaXERxSynthOutOfLockAlarmEvent,
           aprisaXEAlarmTxSynthOutOfLockEvent, aprisaXEAlarmRxOffEvent,
           aprisaXEAlarmTxAmplifierBalanceEvent, aprisaXEMhsbSwitchToStandbyEvent]
    label: "${trap:type}"
    raise:
      - { state: $aprisaXEEventAlarmStatus, fault: alarmPresent, code: "${trap:code}",
          severity: major, qualifier: "${trap:type}" }

  - trap: [aprisaXEQuadE1LOSEvent, aprisaXEDualE1LOSEvent, aprisaXESingleE1LOSEvent,
           aprisaXEQuadE1AISEvent, aprisaXEDualE1AISEvent, aprisaXESingleE1AISEvent,
           aprisaXEQuadE1LOFEvent, aprisaXEQuadE1RAIEvent]
    resource: $aprisaXEEventCardSlot/$aprisaXEEventCardPort
    label: "${trap:type}"
    raise:
      - { state: $aprisaXEEventAlarmStatus, fault: alarmPresent, code: "${trap:code}",
          severity: major, qualifier: "${trap:type}" }

  - walk: [aprisaXEAlarmType, aprisaXEAlarmSeverity, aprisaXEAlarmSlot, aprisaXEAlarmPort]
    resource: $aprisaXEAlarmSlot/$aprisaXEAlarmPort
    label: $aprisaXEAlarmType
    list: whole
    where: { aprisaXEAlarmPort: [portOne, portTwo, portThree, portFour] }
    raise: &alarm { code: "${aprisaXEAlarmType:aprisa|equipment}", qualifier: $aprisaXEAlarmType,
        severity: "${aprisaXEAlarmSeverity:level|warning}" }

  - walk: [aprisaXEAlarmType, aprisaXEAlarmSeverity, aprisaXEAlarmSlot, aprisaXEAlarmPort]
    label: $aprisaXEAlarmType
    list: whole
    unless: { aprisaXEAlarmType: none }
    raise: *alarm

  - get: [aprisaXEMotherboardSerialNumber.0, aprisaXETerminalAlarmStatus.0, aprisaXEReceiverRSSI.0,
          aprisaXETransmitterPower.0, aprisaXEModemSNR.0, aprisaXETransmitterFrequency.0,
          aprisaXEReceiverFrequency.0, aprisaXEUncorrectableErrorCount.0]
    list: whole
    identity: { manufacturer: 4RF, model: Aprisa XE, serial: $aprisaXEMotherboardSerialNumber }
    raise:
      - { state: $aprisaXETerminalAlarmStatus, code: summary, severity: "${state:summary|cleared}" }
    reading:
      - { name: Receive level, like: rx-level, value: $aprisaXEReceiverRSSI, scale: 0.1 }
      - { name: Transmit power, like: tx-level, value: $aprisaXETransmitterPower }
      - { name: SNR, like: quality, value: $aprisaXEModemSNR, scale: 0.01 }
      - { name: Transmit frequency, like: radio-frequency, value: $aprisaXETransmitterFrequency,
          scale: 1e-6 }
      - { name: Receive frequency, like: radio-frequency, value: $aprisaXEReceiverFrequency,
          scale: 1e-6 }
      - { name: Uncorrectable errors, like: count, value: $aprisaXEUncorrectableErrorCount }

examples:
  - input: |
      aprisaXEAlarmType.1=rxRSSILo aprisaXEAlarmSeverity.1=major aprisaXEAlarmSlot.1=rxSlot aprisaXEAlarmPort.1=noPort
      aprisaXEThresholdAlarmEvent aprisaXEEventAlarmStatus.0=noAlarmPresent aprisaXEEventAlarmType.0=rxRSSILo
    expect:
      - { kind: raise, type: rx-level, severity: major, text: "rxRSSILo: The received signal is weak" }
      - { kind: clear, type: rx-level }
