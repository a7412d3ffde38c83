# Builds the examples against an installed libvfd. For a prefix that pkg-config does not search,
# set PKG_CONFIG_PATH to its lib/pkgconfig.

# So that `make -f` works from another directory.
VPATH := $(dir $(lastword $(MAKEFILE_LIST)))

CFLAGS ?= -O2 -Wall -Wextra
CXXFLAGS ?= $(CFLAGS)
CPPFLAGS += $(shell pkg-config --cflags vfd)
LDLIBS += $(shell pkg-config --libs vfd)

PROGRAMS = hello checkout checkout-cpp

.PHONY: all clean
all: $(PROGRAMS)

checkout-cpp: checkout.cpp
	$(LINK.cc) $< $(LDLIBS) -o $@

clean:
	rm -f $(PROGRAMS)
