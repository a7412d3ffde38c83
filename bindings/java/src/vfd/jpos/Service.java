package vfd.jpos;

import static jpos.LineDisplayConst.DISP_CS_UNICODE;
import static jpos.LineDisplayConst.DISP_CT_NONE;

import com.sun.jna.Pointer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.function.ToIntBiFunction;
import jpos.JposException;

/** A JavaPOS LineDisplay service over libvfd. The Factory makes it. */
public abstract class Service extends PropertyService {
  /**
   * The command of {@code directIO} that replaces all rows at once. Its object is a {@code
   * String[][]}, in which each row is a text, or a label and an amount.
   */
  public static final int SHOW_ROWS = 1000;

  private static final int FULL_BRIGHTNESS = 100;
  private static final int FIRST_BLINK_RATE_MS = 1000;

  private int characterSet = DISP_CS_UNICODE;
  private boolean mapping = true;
  private boolean prepared;
  private boolean cursorPlaced;

  Service() {}

  /** The standard's properties start at their first values, whatever another program left. */
  @Override
  void prepare(Handle handle) throws JposException {
    if (!prepared) {
      handle.set(Property.DEVICE_BRIGHTNESS, FULL_BRIGHTNESS);
      handle.set(Property.CURSOR_TYPE, DISP_CT_NONE);
      if (getCapBlinkRate()) {
        handle.set(Property.BLINK_RATE, FIRST_BLINK_RATE_MS);
      }
      placeCursor();
      prepared = true;
    }
  }

  private void placeCursor() throws JposException {
    if (!cursorPlaced) {
      set(Property.CURSOR_ROW, 0);
      set(Property.CURSOR_COLUMN, 0);
      cursorPlaced = true;
    }
  }

  @Override
  public synchronized int getCursorRow() throws JposException {
    return cursorPlaced ? get(Property.CURSOR_ROW) : 0;
  }

  @Override
  public synchronized void setCursorRow(int row) throws JposException {
    placeCursor();
    set(Property.CURSOR_ROW, row);
  }

  @Override
  public synchronized int getCursorColumn() throws JposException {
    return cursorPlaced ? get(Property.CURSOR_COLUMN) : 0;
  }

  @Override
  public synchronized void setCursorColumn(int column) throws JposException {
    placeCursor();
    set(Property.CURSOR_COLUMN, column);
  }

  @Override
  public synchronized int getCharacterSet() {
    return characterSet;
  }

  @Override
  public synchronized void setCharacterSet(int set) throws JposException {
    enabled().set(Property.CHARACTER_SET, set);
    set(Property.CHARACTER_SET, DISP_CS_UNICODE);
    characterSet = set;
  }

  @Override
  public synchronized String getCustomGlyphList() throws JposException {
    String[] list = {""};
    inCharacterSet(() -> list[0] = getString(Property.CUSTOM_GLYPH_LIST));
    return list[0];
  }

  @Override
  public synchronized boolean getMapCharacterSet() {
    return mapping;
  }

  @Override
  public synchronized void setMapCharacterSet(boolean map) {
    mapping = map;
  }

  @Override
  public synchronized void displayText(String text, int attribute) throws JposException {
    write(text, bytes -> (vfd, display) -> vfd.displayText(display, bytes, attribute));
  }

  @Override
  public synchronized void displayTextAt(int row, int column, String text, int attribute)
      throws JposException {
    write(
        text, bytes -> (vfd, display) -> vfd.displayTextAt(display, row, column, bytes, attribute));
  }

  @Override
  public synchronized void clearText() throws JposException {
    enabled().call(Libvfd::clearText);
  }

  @Override
  public synchronized void scrollText(int direction, int units) throws JposException {
    enabled().call((vfd, display) -> vfd.scrollText(display, direction, units));
  }

  @Override
  public synchronized void createWindow(
      int row, int column, int height, int width, int rows, int columns) throws JposException {
    enabled().call((vfd, it) -> vfd.createWindow(it, row, column, height, width, rows, columns));
  }

  @Override
  public synchronized void destroyWindow() throws JposException {
    enabled().call(Libvfd::destroyWindow);
  }

  @Override
  public synchronized void refreshWindow(int window) throws JposException {
    enabled().call((vfd, display) -> vfd.refreshWindow(display, window));
  }

  @Override
  public synchronized void setDescriptor(int descriptor, int attribute) throws JposException {
    enabled().call((vfd, display) -> vfd.setDescriptor(display, descriptor, attribute));
  }

  @Override
  public synchronized void clearDescriptors() throws JposException {
    enabled().call(Libvfd::clearDescriptors);
  }

  @Override
  public synchronized void defineGlyph(int code, byte[] glyph) throws JposException {
    Handle handle = enabled();
    require(given(glyph).length > 0, "the glyph is empty; give a byte for each of its rows");
    inCharacterSet(() -> handle.defineGlyph(code, glyph));
  }

  @Override
  public synchronized void readCharacterAtCursor(int[] code) throws JposException {
    Handle handle = enabled();
    require(given(code).length == 1, "the result needs an array of one int");
    inCharacterSet(() -> handle.call((vfd, display) -> vfd.readCharacterAtCursor(display, code)));
  }

  @Override
  public void displayBitmap(String file, int width, int alignX, int alignY) throws JposException {
    lacks("CapBitmap");
  }

  @Override
  public void setBitmap(int number, String file, int width, int alignX, int alignY)
      throws JposException {
    lacks("CapBitmap");
  }

  @Override
  public synchronized void directIO(int command, int[] data, Object object) throws JposException {
    opened();
    require(command == SHOW_ROWS, "the only command is " + SHOW_ROWS + ", which shows rows");
    Handle handle = enabled();
    byte[] texts;
    try {
      texts = textsOf(object);
    } catch (JposException failure) {
      handle.hideAmounts();
      throw failure;
    }
    handle.displayRows(texts, ((String[][]) object).length);
  }

  /** The label and the amount of each row in turn. A label that is null is empty. */
  private static byte[] textsOf(Object object) throws JposException {
    String form = "the object must be a String[][], each row a text, or a label and an amount";
    require(object instanceof String[][], form);
    StringBuilder texts = new StringBuilder();
    for (String[] row : (String[][]) object) {
      require(given(row).length == 1 || row.length == 2, form);
      append(texts, row[0] == null ? "" : row[0]);
      append(texts, row.length > 1 ? given(row[1]) : "");
    }
    return texts.toString().getBytes(StandardCharsets.UTF_8);
  }

  /**
   * Without MapCharacterSet, each char is a byte of the CharacterSet. A string with a char above
   * 255 cannot be meant so, and is Unicode as ever.
   */
  private void write(String text, TextCall call) throws JposException {
    Handle handle = enabled();
    given(text);
    if (!mapping && characterSet != DISP_CS_UNICODE && text.chars().allMatch(it -> it <= 0xFF)) {
      inCharacterSet(() -> handle.call(call.with(encode(text, StandardCharsets.ISO_8859_1))));
    } else {
      handle.call(call.with(encode(text, StandardCharsets.UTF_8)));
    }
  }

  /** For a call whose bytes or codes are in the till's CharacterSet. All others are in Unicode. */
  private void inCharacterSet(Action action) throws JposException {
    if (characterSet == DISP_CS_UNICODE) {
      action.run();
      return;
    }
    set(Property.CHARACTER_SET, characterSet);
    try {
      action.run();
    } finally {
      set(Property.CHARACTER_SET, DISP_CS_UNICODE);
    }
  }

  /** A NUL would end the C string, perhaps inside an amount. It shows as other controls do. */
  private static byte[] encode(String text, Charset charset) {
    return append(new StringBuilder(), text).toString().getBytes(charset);
  }

  private static StringBuilder append(StringBuilder strings, String text) {
    return strings.append(text.replace('\0', ' ')).append('\0');
  }

  private interface TextCall {
    ToIntBiFunction<Libvfd, Pointer> with(byte[] text);
  }

  private interface Action {
    void run() throws JposException;
  }
}
