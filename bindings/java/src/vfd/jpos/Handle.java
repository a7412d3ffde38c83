package vfd.jpos;

import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.util.function.ToIntBiFunction;
import jpos.JposConst;
import jpos.JposException;

/** A handle of libvfd, whose results are those of JavaPOS. The service's lock guards it. */
final class Handle {
  /** Room for any string property; the longest holds the path of a port. */
  private static final int STRING_BYTES = 8192;

  private static final int ALL_ROWS = -1;

  private static Libvfd loaded;

  private final Libvfd vfd;
  private final Pointer display;

  Handle(String name) throws JposException {
    vfd = library();
    PointerByReference opened = new PointerByReference();
    check(vfd.open(name, opened));
    display = opened.getValue();
  }

  private static synchronized Libvfd library() throws JposException {
    if (loaded == null) {
      loaded = Libvfd.load(Libvfd.SONAME);
    }
    return loaded;
  }

  void call(ToIntBiFunction<Libvfd, Pointer> function) throws JposException {
    check(function.applyAsInt(vfd, display));
  }

  int get(int property) throws JposException {
    int[] value = {0};
    check(vfd.getProperty(display, property, value));
    return value[0];
  }

  void set(int property, int value) throws JposException {
    check(vfd.setProperty(display, property, value));
  }

  String getString(int property) throws JposException {
    byte[] buffer = new byte[STRING_BYTES];
    check(vfd.getPropertyString(display, property, buffer, new NativeLong(buffer.length)));
    return Native.toString(buffer, "UTF-8");
  }

  void defineGlyph(int code, byte[] glyph) throws JposException {
    check(vfd.defineGlyph(display, code, glyph, new NativeLong(glyph.length)));
  }

  /** Takes the label and the amount of each row in turn, each with its NUL. */
  void displayRows(byte[] texts, int count) throws JposException {
    check(vfd.displayPackedRows(display, texts, count));
  }

  /** The caller has a failure of its own to report. */
  void hideAmounts() {
    vfd.hideAmounts(display, ALL_ROWS);
  }

  /** Only a change reveals another handle's claim, so this tries one and takes it back. */
  boolean isClaimedByAnother() {
    vfd.begin(display);
    int result = vfd.setProperty(display, Property.SCREEN_MODE, 0);
    vfd.rollback(display);
    return result == JposConst.JPOS_E_CLAIMED;
  }

  /** The handle is freed whatever the result. */
  void close() {
    vfd.close(display);
  }

  private void check(int result) throws JposException {
    if (result != JposConst.JPOS_SUCCESS) {
      throw new JposException(result, vfd.lastError());
    }
  }
}
