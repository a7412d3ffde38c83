package vfd.jpos;

import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.io.File;
import java.net.URISyntaxException;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import jpos.JposConst;
import jpos.JposException;

/**
 * The functions of vfd.h: {@code displayText} is {@code vfd_display_text}. On Linux a size_t is as
 * wide as a long, with 32 bits and with 64. JNA's direct mapping takes half the time of a proxy.
 */
final class Libvfd {
  static final String SONAME = "libvfd.so.1";

  /** Loads the named file from the library path, from beside this jar or from the system. */
  static Libvfd load(String name) throws JposException {
    FunctionMapper toSnakeCase =
        (library, method) ->
            "vfd_" + method.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT);
    Map<String, Object> options = new HashMap<>();
    options.put(Library.OPTION_FUNCTION_MAPPER, toSnakeCase);
    options.put(Library.OPTION_STRING_ENCODING, "UTF-8");

    List<String> candidates = new ArrayList<>();
    for (String directory : directories()) {
      File file = new File(directory, name);
      if (!directory.isEmpty() && file.isFile()) {
        candidates.add(file.getAbsolutePath());
      }
    }
    candidates.add(name);
    List<String> causes = new ArrayList<>();
    // A file may be for another processor, as the 64-bit one is for a 32-bit Java.
    for (String candidate : candidates) {
      try {
        Native.register(Libvfd.class, NativeLibrary.getInstance(candidate, options));
        return new Libvfd();
      } catch (UnsatisfiedLinkError error) {
        String[] lines = String.valueOf(error.getMessage()).split("\n");
        causes.add(lines[Math.min(1, lines.length - 1)]);
      }
    }
    throw new JposException(
        JposConst.JPOS_E_NOSERVICE,
        String.format(
            "cannot load %s for %s (%s); install the package vfd, and lib32vfd1 for a 32-bit Java"
                + " on a 64-bit system, or name the file's directory with -Djava.library.path",
            name, System.getProperty("os.arch"), causes.get(0)));
  }

  private static List<String> directories() {
    String path = System.getProperty("java.library.path", "");
    List<String> directories = new ArrayList<>(Arrays.asList(path.split(File.pathSeparator)));
    CodeSource jar = Libvfd.class.getProtectionDomain().getCodeSource();
    try {
      if (jar != null && jar.getLocation() != null) {
        directories.add(new File(jar.getLocation().toURI()).getParent());
      }
    } catch (URISyntaxException | IllegalArgumentException insideAnotherJar) {
      return directories;
    }
    return directories;
  }

  native int open(String name, PointerByReference out);

  native int close(Pointer display);

  native int claim(Pointer display, int timeout);

  native int release(Pointer display);

  native int begin(Pointer display);

  native int rollback(Pointer display);

  native int getProperty(Pointer display, int property, int[] value);

  native int setProperty(Pointer display, int property, int value);

  native int getPropertyString(Pointer display, int property, byte[] buffer, NativeLong size);

  native int checkHealth(Pointer display, int level);

  native int getPowerFd(Pointer display, int[] descriptor);

  native String lastError();

  native int displayText(Pointer display, byte[] text, int attribute);

  native int displayTextAt(Pointer display, int row, int column, byte[] text, int attribute);

  native int displayPackedRows(Pointer display, byte[] rows, int count);

  native int hideAmounts(Pointer display, int row);

  native int clearText(Pointer display);

  native int scrollText(Pointer display, int direction, int units);

  native int createWindow(
      Pointer display, int row, int column, int height, int width, int rows, int columns);

  native int destroyWindow(Pointer display);

  native int refreshWindow(Pointer display, int window);

  native int setDescriptor(Pointer display, int descriptor, int attribute);

  native int clearDescriptors(Pointer display);

  native int defineGlyph(Pointer display, int code, byte[] glyph, NativeLong size);

  native int readCharacterAtCursor(Pointer display, int[] code);
}
