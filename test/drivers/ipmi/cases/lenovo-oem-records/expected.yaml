about: Lenovo's own sensors and records, and those of an operating system
source: ipmiutil's tables
steps:
  - replies: [04 2d 01 -> 00 00 c0 02 80]
    log: [02 00000000 0100 04 c1 00 6f a0 02 01, de 00000060 370100 00 d1000000 01, f0 20 00 4f6f7073000000 00000000]
    alarms: [warning management-controller Low Security Jmp, major memory Memory sensor 00h]
    texts: ["Windows: Stop error, part 0: 000000D1h", "Linux: Panic message, part 0: Oops"]
