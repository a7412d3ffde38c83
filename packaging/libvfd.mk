# Installs the C library from cargo's libvfd.a in $(BUILD).
#
# That archive holds the whole crate, the daemon's use of libudev included, and exports all of
# Rust's runtime; and rustc cannot version the symbols of its own libvfd.so. So both libraries are
# made from one object that has only what the functions of vfd.h reach, and exports only them.

OBJCOPY ?= objcopy
LIBVFD_SONAME = libvfd.so.1
LIBVFD_LIBS = -lpthread -ldl -lm
LIBVFD_FUNCTIONS = $(shell sed -En 's/^(int |const char \*)(vfd_\w+).*/\2/p' include/vfd.h)

# Merging code sections of one name, ld would leave ARM's unwinding tables so that linkers crash.
LIBVFD_APART = '--unique=.text*' '--unique=.ARM.exidx*'

.PHONY: install-libvfd
install-libvfd:
	set -e; work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; \
	$(LD) -r --gc-sections --force-group-allocation --strip-debug $(LIBVFD_APART) \
		$(addprefix --require-defined=,$(LIBVFD_FUNCTIONS)) -o "$$work/all.o" "$(BUILD)/libvfd.a"; \
	$(OBJCOPY) $(addprefix -G ,$(LIBVFD_FUNCTIONS)) --strip-unneeded -R .llvmbc -R .llvmcmd \
		"$$work/all.o" "$$work/vfd.o"; \
	$(AR) rcsD "$$work/libvfd.a" "$$work/vfd.o"; \
	$(CC) -shared $(LDFLAGS) -o "$$work/$(LIBVFD_SONAME)" "$$work/vfd.o" -Wl,-soname,$(LIBVFD_SONAME) \
		-Wl,--version-script=packaging/libvfd.map,--gc-sections,--as-needed,-z,defs,-z,relro,-z,now \
		$(LIBVFD_LIBS); \
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" "$$work/libvfd.a" "$$work/$(LIBVFD_SONAME)"
	ln -sf $(LIBVFD_SONAME) "$(DESTDIR)$(LIBDIR)/libvfd.so"
	install -D -m 644 include/vfd.h "$(DESTDIR)$(INCLUDEDIR)/vfd.h"
	sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
		-e 's|@VERSION@|$(VERSION)|' -e 's|@LIBS@|$(LIBVFD_LIBS)|' packaging/vfd.pc.in \
		| install -D -m 644 /dev/stdin "$(DESTDIR)$(LIBDIR)/pkgconfig/vfd.pc"
