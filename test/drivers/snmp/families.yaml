# What each SNMP profile of the library is tested against. The faults are model-labelled from the
# MIBs, and every name in them is looked up in the vendor's MIB, never in the profile.
#
# mibs        Folders or files of the test data
# recordings  Those that must be recognised as this profile; faults are set in the first
# alarm       Its type, severity and words of its text
# set         Values that cause it
# good        Values that end it, where the recording has none
# trap, clear A trap that must raise the same alarm, and one that must clear it

link-state:
  mibs: [standard-mibs/IF-MIB]

ups:
  mibs: [standard-mibs/UPS-MIB]

entity-sensors:
  mibs: [../mibs]

alarm-mib:
  mibs: [standard-mibs/ALARM-MIB, standard-mibs/RMON-MIB]

eltek-smartpack:
  mibs: [eltek-amperes]
  recordings: [eltek-smartpack-s, eltek-amperes]
  faults:
    - alarm: mains major Mains failure
      set: mainsMainsFailureStatus.0=majorAlarm
      trap: alarmMainsTrap alarmSubsysStatusOid.0=mainsMainsFailureStatus.0 alarmSubsysStatusValue.0=3 alarmSubsysStatusOnOff.0=on
      clear: alarmMainsTrap alarmSubsysStatusOid.0=mainsMainsFailureStatus.0 alarmSubsysStatusValue.0=3 alarmSubsysStatusOnOff.0=off
    - alarm: rectifier minor Rectifier 1
      set: rectifierStatus.1=minorAlarm

eltek-webpower:
  mibs: [eltek-webpower]
  recordings: [eltek-webpower]
  faults:
    - alarm: mains major mains
      set: alarmACmains.0=alarm
      trap: alarmACmainsTrap alarmACmains.0=alarm
      clear: alarmACmainsTrap alarmACmains.0=normal

alpha-cordex:
  mibs: [alpha-cordex-hp, standard-mibs/ALARM-MIB, standard-mibs/RMON-MIB]
  recordings: [alpha-cordex-hp]
  faults:
    - alarm: mains major AC Input Fail
      set: 'alarmState.2.20015.1=3 alarmTypeName.2.20015="DC System 48V : AC Input Fail"'
      trap: alphaAlarmActiveState alarmActiveModelPointer.0=1.3.6.1.2.1.118.1.1.2.1.20015.4 alarmActiveResourceId.0=1.3.6.1.4.1.7309.5.2.1.2.1.2.1
      clear: alphaAlarmClearState alarmActiveModelPointer.0=1.3.6.1.2.1.118.1.1.2.1.20015.1 alarmActiveResourceId.0=1.3.6.1.4.1.7309.5.2.1.2.1.2.1

vertiv-netsure:
  mibs: [vertiv-netsure, vertiv-ncu]
  recordings: [vertiv-ncu]
  faults:
    - alarm: dc-voltage critical Under Voltage 1
      set: 'alarmStatusChange.5697=activated alarmSeverity.5697=critical alarmDescription.5697="Under Voltage 1, its owner: Power System" alarmType.5697=77980'
      trap: 'alarmTrap alarmStatusChange=activated alarmSeverity=critical alarmDescription="Under Voltage 1, its owner: Power System" alarmType=77980'
      clear: 'alarmCeaseTrap alarmSeverity=critical alarmDescription="Under Voltage 1, its owner: Power System" alarmType=77980'
    - alarm: 'rectifier major Rectifier #1'
      set: psRectifierFail.3=activated

vertiv-vortex:
  mibs: []
  recordings: [vertiv-netsure]
  faults:
    - alarm: summary major reports an alarm
      set: vortexStatus.0=2

delta-orion:
  mibs: [delta-orion]
  recordings: [delta-orion]
  faults:
    - alarm: rectifier major Rectifier failure
      set: dcAlarmEventCategory.1=urgent dcAlarmEventName.1="S Rectifier failure" dcAlarmEventIdentifier.1=12 dcAlarmEventValue.1=true
      trap: systemUrgentAlarm dcUrgentAlarmIdentifier.0=12 dcUrgentAlarmValue.0=true dcUrgentAlarmName.0="S Rectifier failure"
      clear: systemUrgentAlarm dcUrgentAlarmIdentifier.0=12 dcUrgentAlarmValue.0=false dcUrgentAlarmName.0="S Rectifier failure"
    - alarm: mains major mains
      set: dcMainsFailureAlarm.0=active
      good: dcMainsFailureAlarm.0=inactive

eaton-sc200:
  mibs: [eaton-sc200]
  recordings: [eaton-sc200]
  faults:
    - alarm: mains major AC Fail
      set: alarm-State.9=active-Major alarm-Name.9="AC Fail"
      trap: major-Alarm-Active alarm-Index.9=9
      clear: alarm-Inactive alarm-Index.9=9

huawei-smu:
  mibs: [huawei-smu11b]
  recordings: [huawei-smu11b]
  faults:
    - alarm: mains major Mains failure
      set: hwAcInputOperStatus.1=acOff
      trap: hwAcInputAlarmTraps hwAlarmText.1="AC Failure" hwAlarmLevel.1=major hwAcInputOperStatus.1=acOff
      clear: hwAcInputAlarmResumeTraps hwAlarmText.1="AC Failure" hwAlarmLevel.1=major hwAcInputOperStatus.1=alarmResume
    - alarm: door minor Door Alarm
      trap: hwDoorAlarmTraps hwAlarmText.7="Door Alarm" hwAlarmLevel.7=minor
      clear: hwDoorAlarmResumeTraps hwAlarmText.7="Door Alarm" hwAlarmLevel.7=minor

ict-mps:
  mibs: [ict-mps]
  recordings: [ict-mps]
  faults:
    - alarm: rectifier major Module 2
      set: moduleStatus.2=alarm
      trap: moduleAlarmTrap moduleNumber.2=2
      clear: moduleAlarmClear moduleNumber.2=2
    - alarm: mains major mains
      trap: acFailAlarmTrap
      clear: acFailAlarmClear

cet-tsi:
  mibs: [cet-tsi-inverter]
  recordings: [cet-tsi-inverter]
  faults:
    - alarm: fan major Fan Failure
      set: tsiAlarmID.4=1 tsiAlarmType.4=major tsiAlarmSource.4=module04 tsiAlarmDescription.4="Fan Failure"
      trap: tsiTrapMajorAlarmAdded tsiAlarmID.4=1 tsiAlarmSource.4=module04 tsiAlarmDescription.4="Fan Failure"
      clear: tsiTrapMajorAlarmRemoved tsiAlarmID.4=1 tsiAlarmSource.4=module04 tsiAlarmDescription.4="Fan Failure"

apc-ups:
  mibs: [apc-smartups-750]
  recordings: [apc-smartups-750, apc-battery-low]
  faults:
    - alarm: mains major on battery
      set: upsBasicOutputStatus.0=onBattery
      good: upsBasicOutputStatus.0=onLine
      trap: upsOnBattery
      clear: powerRestored
    - alarm: overload major load is too high
      set: upsBasicStateOutputState.0="0001010010000000001000000000000000000000000000000000000000000000"
      good: upsBasicStateOutputState.0="0001010000000000001000000000000000000000000000000000000000000000"
      trap: upsOverload
      clear: upsOverloadCleared

socomec-netvision:
  mibs: [socomec-ups]
  recordings: [socomec-ups]
  faults:
    - alarm: mains major on battery
      set: upsAlarmOnBattery.0=1
      trap: upsTrapOnBattery
      clear: upsTrapAlarmEntryRemoved upsAlarmDescr.1=upsAlarmOnBattery
    - alarm: fan major fan
      set: upsAlarmDescr.1=upsAlarmFansFailure

tripplite-ups:
  mibs: []
  recordings: [tripplite-ups]
  faults:
    - alarm: mains major on battery
      set: upsOutputSource.0=5
      trap: upsTrapOnBattery
      clear: upsTrapAlarmEntryRemoved upsAlarmDescr.1=upsAlarmOnBattery

eaton-ups:
  mibs: []
  recordings: [eaton-93e]
  faults:
    - alarm: overload major load is too high
      set: upsAlarmDescr.1=upsAlarmOutputOverload
      trap: upsTrapAlarmEntryAdded upsAlarmDescr.1=upsAlarmOutputOverload
      clear: upsTrapAlarmEntryRemoved upsAlarmDescr.1=upsAlarmOutputOverload

generex-cs:
  mibs: []
  recordings: [generex-cs141]
  faults:
    - alarm: battery critical battery is low
      set: upsBatteryStatus.0=3
    - alarm: equipment indeterminate own alarm
      set: upsAlarmDescr.1=1.3.6.1.4.1.32473.6.3.1

himoinsa-genset:
  mibs: [himoinsa-genset]
  recordings: [himoinsa-genset]
  faults:
    - alarm: generator major reports an alarm
      set: status.0=134

siae-radio:
  mibs: [siae-alfoplus80hdx]
  recordings: [siae-alfoplus80hdx]
  faults:
    - alarm: radio critical cable to the ODU is open
      set: alarmActiveObjectId.1=radioCableOpenAlarm.1 alarmActiveObjectVal.1=activeReportableCritical alarmActiveDescription.1=TRX
      trap: alarmTrapObject alarmObjectId.0=radioCableOpenAlarm.1 alarmObjectVal.0=activeReportableCritical alarmTrapDescription.0=TRX
      clear: alarmTrapObject alarmObjectId.0=radioCableOpenAlarm.1 alarmObjectVal.0=cleared alarmTrapDescription.0=TRX

ericsson-minilink:
  mibs: [ericsson-minilink-tn, ericsson-minilink-6600]
  recordings: [ericsson-minilink-6600, ericsson-minilink-tn]
  faults:
    - alarm: los critical below the receiver
      set: xfRFAlarms.2146435217=hex:000800
      good: xfRFAlarms.2146435217=hex:00
    - alarm: configuration minor Radio unit
      set: xfRAUAlarmStatus.1954812415=hex:100000

ceragon-fibeair:
  mibs: [ceragon-ip20]
  recordings: [ceragon-ip20]
  faults:
    - alarm: los critical Radio loss of frame
      set: genEquipCurrentAlarmId.7=603 genEquipCurrentAlarmSeverity.7=critical genEquipCurrentAlarmIfIndex.7=268451905 genEquipCurrentAlarmDesc.7="Radio loss of frame" genEquipCurrentAlarmState.7=raised
      trap: alarmTrap genEquipCurrentAlarmId.7=603 genEquipCurrentAlarmSeverity.7=critical genEquipCurrentAlarmIfIndex.7=268451905 genEquipCurrentAlarmDesc.7="Radio loss of frame" genEquipCurrentAlarmState.7=raised
      clear: generalNGV3Trap genEquipCurrentAlarmId.7=603 genEquipCurrentAlarmIfIndex.7=268451905 genEquipCurrentAlarmDesc.7="Radio loss of frame" genEquipCurrentAlarmState.7=cleared

aviat-wtm:
  mibs: [aviat-wtm]
  recordings: [aviat-wtm]
  faults:
    - alarm: equipment critical fault
      set: aviatAlarmRaisedInstanceSeverity.59.40=critical aviatAlarmRaisedInstanceDescription.59.40="Modem fault"
      trap: aviatAlarmRaisedInstanceNotification aviatAlarmEntityName.0=Carrier1/1 aviatAlarmTypeID.0=40 aviatAlarmInstanceCurrentSeverity.59.40=critical
      clear: aviatAlarmClearedInstanceNotification aviatAlarmEntityName.0=Carrier1/1 aviatAlarmTypeID.0=40

aviat-eclipse:
  mibs: []
  recordings: [aviat-eclipse]
  faults:
    - alarm: los major Demodulator not locked
      set: fEventState.3.1.3.6.1.4.1.2509.7.3.1.3.4.3.2.3=39 fEventSeverity.3.1.3.6.1.4.1.2509.7.3.1.3.4.3.2.3=2
    - alarm: contact critical AAAAAAA
      set: fEventState.11.1.3.6.1.4.1.2509.7.3.1.5.1.1.2=1 fEventSeverity.11.1.3.6.1.4.1.2509.7.3.1.5.1.1.2=1

cambium-ptp670:
  mibs: [cambium-ptp670]
  recordings: [cambium-ptp670]
  faults:
    - alarm: los critical link is down
      set: wirelessLinkStatusLinked.0=searching
      good: wirelessLinkStatusLinked.0=up
      trap: wirelessLinkStatusAlarmTrap wirelessLinkStatusAlarm.1=down
      clear: wirelessLinkStatusAlarmTrap wirelessLinkStatusAlarm.1=up
    - alarm: los critical link is down
      set: wirelessLinkStatusAlarm.1=down
      good: wirelessLinkStatusAlarm.1=up
    - alarm: radio major calibration
      set: unitOutOfCalibration.0=invalidCalibration
      good: unitOutOfCalibration.0=calibrated
      trap: unitOutOfCalibrationTrap unitOutOfCalibration.0=invalidCalibration
      clear: unitOutOfCalibrationTrap unitOutOfCalibration.0=calibrated

dragonwave-compact:
  mibs: [dragonwave-compact]
  recordings: [dragonwave-compact]
  faults:
    - alarm: los critical Loss of signal
      set: hzOduModem1RxLossOfSignal.0=on
      trap: hzOduModem1RxLossOfSignalLockV1Trap
      clear: hzOduModem1RxLossOfSignalLockClearedV1Trap

dragonwave-quantum:
  mibs: [dragonwave-quantum]
  recordings: [dragonwave-quantum]
  faults:
    - alarm: 'los critical Modem 2: Loss of signal'
      set: hzQtmModemRxLossOfSignalAlarm.2=on
      trap: hzQtmModemRxLossOfSignalLock hzQtmModemAlarmsIndex.2=2
      clear: hzQtmModemRxLossOfSignalLockCleared hzQtmModemAlarmsIndex.2=2

huawei-rtn:
  mibs: [huawei-rtn905]
  recordings: [huawei-rtn905]
  faults:
    - alarm: rx-level major signal is weak
      set: optixRtnOduActualRxPower.23.255=-900 optixRtnOduRxPowerLowTH.23.255=-750

racom-ray3:
  mibs: [racom-ray3]
  recordings: [racom-ray3]
  faults:
    - alarm: rx-level major signal is weak
      set: alarmRss.0=up
      good: alarmRss.0=down
      trap: tr3RssAlarm rss.0=-850 alarmRss.0=up
      clear: tr3RssAlarm rss.0=-533 alarmRss.0=down
    - alarm: los critical disconnected
      set: lineStatusII.0=connecting
      good: lineStatusII.0=ok

saf-cfm:
  mibs: [saf-cfm]
  recordings: [saf-cfm]
  faults:
    - alarm: los critical lost lock
      set: bbSyncLostAlarm.0=on
      trap: alarmTrap bbSyncLostAlarm.0=on berAlarm.0=0
      clear: alarmTrap bbSyncLostAlarm.0=none berAlarm.0=0
    - alarm: rx-level major Radio 2
      set: rf2RxState.0=low

saf-integra:
  mibs: [saf-integra-x]
  recordings: [saf-integra-x]
  faults:
    - alarm: los critical Radio B
      set: integraXmodemBacquireStatus.0=acquireFailed
      good: integraXmodemBacquireStatus.0=acquireLocked

siklu-etherhaul:
  mibs: [siklu-etherhaul]
  recordings: [siklu-etherhaul]
  faults:
    - alarm: rx-level minor rssi out of range
      set: rbCurrentAlarmType.1=10 rbCurrentAlarmTypeName.1="rssi-out-of-range" rbCurrentAlarmSource.1=rf rbCurrentAlarmSeverity.1=minor
      trap: trapCurrentAlarm rbCurrentAlarmType.1=10 rbCurrentAlarmTypeName.1="rssi-out-of-range" rbCurrentAlarmSource.1=rf rbCurrentAlarmSeverity.1=minor rbCurrentAlarmLastTrapType.0=alarm-up
      clear: trapCurrentAlarm rbCurrentAlarmType.1=10 rbCurrentAlarmSource.1=rf rbCurrentAlarmLastTrapType.0=alarm-down

ubiquiti-airfiber:
  mibs: [ubiquiti-airfiber]
  recordings: [ubiquiti-airfiber]
  faults:
    - alarm: los critical link is down
      set: radioLinkState.1=down
      good: radioLinkState.1=up

4rf-aprisa-xe:
  mibs: [4rf-aprisa-xe]
  recordings: [4rf-aprisa-xe]
  faults:
    - alarm: rx-level major signal is weak
      set: aprisaXEAlarmType.1=rxRSSILo aprisaXEAlarmSeverity.1=major aprisaXEAlarmSlot.1=rxSlot aprisaXEAlarmPort.1=noPort
      trap: aprisaXEThresholdAlarmEvent aprisaXEEventAlarmStatus.0=alarmPresent aprisaXEEventAlarmSeverity.0=major aprisaXEEventAlarmType.0=rxRSSILo
      clear: aprisaXEThresholdAlarmEvent aprisaXEEventAlarmStatus.0=noAlarmPresent aprisaXEEventAlarmType.0=rxRSSILo
    - alarm: los major Loss of signal
      set: aprisaXEAlarmType.1=e1LOS aprisaXEAlarmSeverity.1=major aprisaXEAlarmSlot.1=slotB aprisaXEAlarmPort.1=portTwo
      trap: aprisaXEQuadE1LOSEvent aprisaXEEventCardSlot.0=slotB aprisaXEEventCardPort.0=portTwo aprisaXEEventAlarmStatus.0=alarmPresent
      clear: aprisaXEQuadE1LOSEvent aprisaXEEventCardSlot.0=slotB aprisaXEEventCardPort.0=portTwo aprisaXEEventAlarmStatus.0=noAlarmPresent

tait-base-station:
  mibs: [tait-tb9300]
  recordings: [tait-tb9300]
  faults:
    - alarm: antenna major VSWR
      set: paAlarmVSWRFault.0=raised
    - alarm: mains major mains
      set: pmuAlarmMainsFailure.0=raised

teltonika-rut:
  mibs: [teltonika-rutx11]
  recordings: [teltonika-rutx11]
  faults:
    - alarm: link-down major no mobile data
      set: mConnectionState.1=Disconnected mSimState.1=inserted

akcp-sensorprobe:
  mibs: [akcp-serverprobe8]
  recordings: [akcp-serverprobe8]
  faults:
    - alarm: temperature major high critical
      set: sensorProbeTempStatus.0=highCritical
      trap: spTemperatureStatus spSensorStatus.0=4 spSensorIndex.0=0
      clear: spTemperatureStatus spSensorStatus.0=2 spSensorIndex.0=0
    - alarm: contact major input is active
      set: sensorProbeSwitchStatus.2=highCritical

asentria-siteboss:
  mibs: [asentria-siteboss550]
  recordings: [asentria-siteboss550]
  faults:
    - alarm: temperature major very high
      set: esPointInEventState.7.1.1=5
      trap: s550notificationsUserTrap1000 esIndex.7=7 trapEventTypeNumber.0=13 esIndexPoint.7.1.1=1
      clear: s550notificationsUserTrap1000 esIndex.7=7 trapEventTypeNumber.0=16 esIndexPoint.7.1.1=1

hwg-poseidon:
  mibs: [hwg-poseidon]
  recordings: [hwg-poseidon]
  faults:
    - alarm: humidity major out of range
      set: sensState.1=alarm sensUnit.1=percent
      trap: sensAlarmStateChanged sensState.1=alarm sensValue.1=900 sensUnit.1=percent
      clear: sensAlarmStateChanged sensState.1=normal sensValue.1=296 sensUnit.1=percent
    - alarm: contact major Binary 2
      set: inpAlarmState.2=alarm

teracom-tcw241:
  mibs: [teracom-tcw]
  recordings: [teracom-tcw]
  faults:
    - alarm: dc-voltage major Analog Input 1
      set: volt1Al.0=alarm voltage1Int.0=40100 voltage1description.0="Analog Input 1"
      trap: snmp-trap-notification volt1Al.0=alarm voltage1Int.0=40100
      clear: snmp-trap-notification volt1Al.0=normal voltage1Int.0=51534
    - alarm: contact major Digital Input 2
      set: dig2Al.0=alarm

dps-netguardian:
  mibs: [dps-netguardian]
  faults:
    - alarm: door minor Shelter door
      set: dpsRTUAState.99.1.1.3=Alarm dpsRTUAPntDesc.99.1.1.3="Shelter door"
      trap: dpsRTUPointSet dpsRTUAPort.99.1.1.3=99 dpsRTUAAddress.99.1.1.3=1 dpsRTUADisplay.99.1.1.3=1 dpsRTUAPoint.99.1.1.3=3 dpsRTUAPntDesc.99.1.1.3="Shelter door"
      clear: dpsRTUPointClr dpsRTUAPort.99.1.1.3=99 dpsRTUCAddress.0=1 dpsRTUADisplay.99.1.1.3=1 dpsRTUAPoint.99.1.1.3=3 dpsRTUAPntDesc.99.1.1.3="Shelter door"

akcp-sensorprobe-plus:
  mibs: [akcp-serverprobe8]
  faults:
    - alarm: temperature minor Rack
      set: temperatureStatus.0.0.0.1=highWarning temperatureDescription.0.0.0.1=Rack
