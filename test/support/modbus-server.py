"""Serves {unit: {table: {address: [values]}}} with pymodbus: modbus-server.py tcp|rtu-tcp|rtu WHERE JSON.

A line on standard input in the same form changes values. Addresses that are not given do not exist.
"""
import asyncio
import json
import sys

from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext, ModbusSparseDataBlock
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusRtuFramer, ModbusSocketFramer

TABLES = {"coil": "co", "discrete": "di", "holding": "hr", "input": "ir"}


def cells(runs):
    return {int(start) + at: value for start, row in runs.items() for at, value in enumerate(row)}


async def main(mode, where, units):
    blocks = {
        int(unit): {table: ModbusSparseDataBlock(cells(tables.get(table, {"65535": [0]}))) for table in TABLES}
        for unit, tables in units.items()
    }
    slaves = {
        unit: ModbusSlaveContext(zero_mode=True, **{TABLES[table]: block for table, block in tables.items()})
        for unit, tables in blocks.items()
    }
    context = ModbusServerContext(slaves=slaves, single=False)
    if mode == "rtu":
        server = ModbusSerialServer(context, ModbusRtuFramer, port=where, baudrate=115200, ignore_missing_slaves=True)
        await server.start()
    else:
        framer = ModbusSocketFramer if mode == "tcp" else ModbusRtuFramer
        server = ModbusTcpServer(context, framer, address=("127.0.0.1", int(where)), allow_reuse_address=True)
        serving = asyncio.create_task(server.serve_forever())
        await asyncio.wait([server.serving, serving], return_when=asyncio.FIRST_COMPLETED)
    print("ready", flush=True)
    while line := await asyncio.to_thread(sys.stdin.readline):
        for unit, tables in json.loads(line).items():
            for table, runs in tables.items():
                blocks[int(unit)][table].values.update(cells(runs))


asyncio.run(main(sys.argv[1], sys.argv[2], json.loads(sys.argv[3])))
