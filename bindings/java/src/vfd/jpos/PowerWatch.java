package vfd.jpos;

import com.sun.jna.Library;
import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import jpos.JposConst;
import jpos.JposException;

/** Lets a thread sleep until a display's power state may have changed, or until it is woken. */
final class PowerWatch {
  private static final Libc LIBC = Native.load(Platform.C_LIBRARY_NAME, Libc.class);
  private static final int O_CLOEXEC = 0x80000;
  private static final int O_NONBLOCK = 0x800;
  private static final short POLLIN = 1;
  private static final int POLLFD_BYTES = 8;
  private static final int POLLFD_EVENTS = 4;
  private static final NativeLong COUNTER_BYTES = new NativeLong(Long.BYTES);

  private final int alarm;
  private final Memory descriptors = new Memory(2 * POLLFD_BYTES);

  PowerWatch(Handle handle) throws JposException {
    int[] power = {-1};
    handle.call((vfd, display) -> vfd.getPowerFd(display, power));
    alarm = LIBC.eventfd(0, O_CLOEXEC | O_NONBLOCK);
    if (alarm < 0) {
      throw new JposException(
          JposConst.JPOS_E_FAILURE, "cannot watch the power state; check `ulimit -n`");
    }
    descriptors.setInt(0, power[0]);
    descriptors.setShort(POLLFD_EVENTS, POLLIN);
    descriptors.setInt(POLLFD_BYTES, alarm);
    descriptors.setShort(POLLFD_BYTES + POLLFD_EVENTS, POLLIN);
  }

  void sleep() {
    LIBC.poll(descriptors, new NativeLong(2), -1);
    LIBC.read(alarm, new long[1], COUNTER_BYTES);
  }

  /** Ends the present sleep, or else the next. */
  void wake() {
    LIBC.write(alarm, new long[] {1}, COUNTER_BYTES);
  }

  void close() {
    LIBC.close(alarm);
  }

  interface Libc extends Library {
    int eventfd(int count, int flags);

    int poll(Pointer descriptors, NativeLong count, int timeout);

    NativeLong read(int descriptor, long[] buffer, NativeLong size);

    NativeLong write(int descriptor, long[] buffer, NativeLong size);

    int close(int descriptor);
  }
}
