# Debian: apt install g++ make omniidl omniorb-idl libomniorb4-dev libcos4-dev
TRAPLINE ?= trapline
IDL_DIR ?= /usr/share/idl/omniORB
CPPFLAGS += -I/usr/include/COS
LDLIBS += -lCOSDynamic4 -lCOS4 -lomniDynamic4 -lomniORB4 -lomnithread -pthread

.DELETE_ON_ERROR:

manager: manager.o irpSK.o irpDynSK.o
	$(CXX) $^ -o $@ $(LDLIBS)

manager.o irpSK.o irpDynSK.o: irp.hh

irp.hh: irp.idl
	omniidl -bcxx -Wba -I$(IDL_DIR) -I$(IDL_DIR)/COS $<

irpSK.cc irpDynSK.cc: irp.hh ;

irp.idl:
	$(TRAPLINE) idl > $@
