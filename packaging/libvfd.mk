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

# The fifth byte of an ELF file is 1 for 32 bits, and 2 for 64.
LIBVFD_POINTER_BYTES = $$(($$(od -An -tu1 -j4 -N1 "$(DESTDIR)$(LIBDIR)/$(LIBVFD_SONAME)") * 4))

# Installs the template $1 in the directory $2 of LIBDIR.
fill_in = sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
	-e "s|@LIBDIR_TO_INCLUDEDIR@|$$(realpath -ms --relative-to="$(LIBDIR)" "$(INCLUDEDIR)")|" \
	-e 's|@VERSION@|$(VERSION)|' -e 's|@LIBS@|$(LIBVFD_LIBS)|' -e "s|@POINTER_BYTES@|$(LIBVFD_POINTER_BYTES)|" \
	packaging/$1.in | install -D -m 644 /dev/stdin "$(DESTDIR)$(LIBDIR)/$2/$1"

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
	$(call fill_in,vfd.pc,pkgconfig)
	$(call fill_in,vfd-config.cmake,cmake/vfd)
	$(call fill_in,vfd-config-version.cmake,cmake/vfd)
