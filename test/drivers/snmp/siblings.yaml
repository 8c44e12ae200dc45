# Models of which the test data has no recording. Their layouts are those of public MIBs and of other
# monitors' definitions; the values are made up and the results model-labelled.
#
# id     Its sysObjectID below enterprises, or Net-SNMP's
# has    Its objects below enterprises
# shows  Values of readings, by id
# set    Objects that then change, and the type of the one alarm that follows

- { profile: saf-integra-b, id: 7571.100.1.1.7.1, shows: { Receive level: -48 },
    has: 7571.100.1.1.7.1.2.3.0=-48 7571.100.1.1.7.1.3.1.0=2, set: 7571.100.1.1.7.1.3.1.0=3, alarm: los }
- { profile: saf-integra-w, id: 7571.100.1.1.7.2, shows: { Receive capacity: 880 },
    has: 7571.100.1.1.7.2.2.12.0=1 7571.100.1.1.7.2.3.10.0=880000,
    set: 7571.100.1.1.7.2.2.12.0=2, alarm: rx-level }
- { profile: saf-integra-e, id: 7571.100.1.1.7.9, shows: { Receive capacity: 2000, Supply voltage: 48 },
    has: 7571.100.1.1.7.9.3.10.0=64QAM 7571.100.1.1.7.9.3.11.0=2000000 7571.100.1.1.7.9.4.5.0=48000 }
- { profile: racom-ray2, id: 33555.1.1, shows: { Receive level: -55, SNR: 31 },
    has: 33555.1.1.8.4.0=2 33555.1.3.2.1.0=-550 33555.1.3.2.2.0=310, set: 33555.1.1.8.4.0=1, alarm: rx-level }
- { profile: racom-ray2, id: 33555.1.1, shows: { Receive level: -57, SNR: 28 },
    has: 33555.1.1.3.2=1 33555.1.3.2.1=-570 33555.1.3.2.2=280, set: 33555.1.1.3.2=4, alarm: los }
- { profile: dragonwave-duo, id: 7262.2.3, shows: { modem/1/Receive level: -45 },
    has: 7262.2.3.5.2.2.1.4.1=-450 7262.2.3.7.4.1.1.1.2.1=1 7262.2.3.7.4.1.1.1.2.2=2,
    set: 7262.2.3.7.4.1.1.1.2.1=2, alarm: los }
- { profile: dragonwave-compact-plus, id: 7262.2.5, shows: { Receive level: -40 },
    has: 7262.2.5.3.1.2.1.2.2=1 7262.2.5.4.2.1.1.3.1=-400 7262.2.5.5.3.1.3.13.1=1,
    set: 7262.2.5.5.3.1.3.13.1=2, alarm: los }
- { profile: ubiquiti-airfiber-ltu, shows: { station/2.0.0.0.0.1/Chain 0 receive level: -52 },
    has: 41112.1.10.1.4.1.5.2.0.0.0.0.1=-52 41112.1.10.1.5.5.0=1, set: 41112.1.10.1.5.5.0=0, alarm: los }
- { profile: ubiquiti-airfiber-60, has: 41112.1.11.1.3.1.3.2.0.0.0.0.1=-60,
    shows: { station/2.0.0.0.0.1/Receive level: -60 } }
- { profile: cambium-ptp500, id: "17713.5", has: 17713.5.12.1.0=-600, shows: { Receive level: -60 } }
- { profile: cambium-ptp600, id: "17713.6", has: 17713.6.12.3.0=210, shows: { Transmit power: 21 } }
- { profile: cambium-ptp650, id: "17713.7", has: 17713.7.12.12.0=-500, shows: { Receive level: -50 } }
- { profile: cambium-ptp800, id: "17713.8", has: 17713.8.20.1.0=90000, shows: { Receive capacity: 90 } }
- { profile: ericsson-minilink-pt, id: 193.223.2.1, has: 193.223.2.7.1.1.1.7=-41.5,
    shows: { radio/7/Receive level: -41.5 } }
- { profile: teltonika-rutos6, shows: { Signal: -80 },
    has: 48690.2.1.0=inserted 48690.2.2.0=READY 48690.2.4.0=-80 48690.2.7.0=connected 48690.2.8.0=LTE,
    set: 48690.2.7.0=disconnected, alarm: link-down }
- { profile: ict-digital, id: "39145.11", shows: { System voltage: 13.8 },
    has: 39145.11.7.0=13.8 39145.11.9.0=1, set: 39145.11.9.0=2, alarm: output }
- { profile: teracom-tcw220, id: "38783", shows: { Analog input 1: 12.5 },
    has: 38783.2.3.1.1.1.0=21000 38783.2.3.2.1.0=12500 38783.2.3.3.3.1.0=0,
    set: 38783.2.3.3.3.1.0=1, alarm: contact }
- { profile: asentria-siteboss530, id: "3052.12", shows: { point/1.1.1/Temperature: 20 },
    has: 3052.12.1.1.1.1.5.1.1.1=3 3052.12.1.1.1.1.7.1.1.1=68F,
    set: 3052.12.1.1.1.1.5.1.1.1=5, alarm: temperature }
- { profile: asentria-siteboss360, id: "3052.23", shows: { point/1.3.1/Humidity: 40 },
    has: 3052.23.1.1.1.1.5.1.2.1=2 3052.23.1.1.1.1.7.1.3.1=40, set: 3052.23.1.1.1.1.5.1.2.1=1, alarm: contact }
- { profile: asentria-siteboss571, id: "3052.14",
    has: 3052.14.1.5.4.1.1.13.200.1=53900 3052.14.1.5.4.1.1.23.200.2=1250,
    shows: { distributor/200/Voltage: 53.9, distributor/200.2/Current: 1.25 } }
- { profile: akcp-sensorprobe, id: "3854.1", shows: { voltage/1/Voltage: 48.2 },
    has: 3854.1.2.2.1.16.1.5.0=2 3854.2.5.6.1.6.1=2 3854.2.5.6.1.20.1=482,
    set: 3854.2.5.6.1.6.1=6, alarm: dc-voltage }
- { profile: socomec-netvision6, id: 4555.1.1.1, shows: { Battery voltage: 410 },
    has: 4555.1.1.1.1.2.5.0=4100 4555.1.1.1.1.6.3.2.0=0, set: 4555.1.1.1.1.6.3.2.0=1, alarm: mains }
# Cards with only Powerware's MIB, and with only MGE's.
- { profile: eaton-ups, id: "534.1", shows: { Battery voltage: 54, output/1/Voltage: 229 },
    has: 534.1.2.2.0=54 534.1.4.4.1.2.1=229 534.1.7.2.1.2.1=1.3.6.1.4.1.534.1.7.5,
    set: 534.1.7.2.1.2.1=1.3.6.1.4.1.534.1.7.3, alarm: mains }
- { profile: eaton-ups, id: 705.1.2, shows: { Battery time left: 30, input/1/Voltage: 401 },
    has: 705.1.5.1.0=1800 705.1.6.2.1.2.1.0=4010 705.1.7.3.0=2, set: 705.1.7.3.0=1, alarm: mains }
# Where two of a card's MIBs disagree, the fault stands.
- { profile: eaton-ups, id: "705.1", shows: { Battery voltage: 54 },
    has: 534.1.2.2.0=54 534.1.7.2.1.2.1=1.3.6.1.4.1.534.1.7.5 705.1.7.3.0=2,
    set: 534.1.7.2.1.2.1=1.3.6.1.4.1.534.1.7.3, alarm: mains }
# The largest integer stands for a value that the controller does not know.
- { profile: alpha-cordex, id: "7309.5", shows: { System voltage: 54, Battery charge: null },
    has: 7309.5.3.1.10.0=54000 7309.5.3.1.30.0=2147483647 }
