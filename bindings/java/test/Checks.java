package vfd.jpos;

import static jpos.JposConst.JPOS_PN_ENABLED;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import jpos.JposException;
import jpos.LineDisplay;

/** What the tests share. tests/javapos.rs runs them, and looks at the glass. */
final class Checks {
  /** Milliseconds after which something counts as never happening, on a loaded machine. */
  static final int PATIENCE = 30_000;

  interface Call {
    void run() throws Exception;
  }

  /** Runs the test that the argument names, such as Tills.uniCenta. */
  public static void main(String[] arguments) throws Throwable {
    String[] name = arguments[0].split("\\.");
    try {
      Class.forName("vfd.jpos." + name[0]).getDeclaredMethod(name[1]).invoke(null);
    } catch (InvocationTargetException failure) {
      throw failure.getCause();
    }
  }

  static LineDisplay opened() throws JposException {
    LineDisplay display = new LineDisplay();
    display.open("vfd");
    return display;
  }

  static LineDisplay enabled() throws JposException {
    LineDisplay display = opened();
    display.claim(PATIENCE);
    display.setDeviceEnabled(true);
    return display;
  }

  /** Turns power events on, and gives the queue in which they arrive. */
  static BlockingQueue<Integer> listen(LineDisplay display) throws JposException {
    BlockingQueue<Integer> events = new LinkedBlockingQueue<>();
    display.addStatusUpdateListener(event -> events.add(event.getStatus()));
    display.setDeviceEnabled(false);
    display.setPowerNotify(JPOS_PN_ENABLED);
    display.setDeviceEnabled(true);
    return events;
  }

  static <T> T next(BlockingQueue<T> queue) throws InterruptedException {
    return queue.poll(PATIENCE, TimeUnit.MILLISECONDS);
  }

  static void equal(Object actual, Object expected) {
    if (!Objects.equals(actual, expected)) {
      throw new AssertionError("got " + actual + ", not " + expected);
    }
  }

  static void contains(String text, String words) {
    if (!text.contains(words)) {
      throw new AssertionError("'" + words + "' is not in: " + text);
    }
  }

  /** The call fails with the code, and its message has the words. */
  static void fails(int code, String words, Call call) throws Exception {
    try {
      call.run();
    } catch (JposException failure) {
      contains(failure.getErrorCode() + ": " + failure.getMessage(), code + ": ");
      contains(failure.getMessage(), words);
      return;
    }
    throw new AssertionError("the call succeeded, but should give " + code);
  }

  static void becomes(Callable<Object> probe, Object expected) throws Exception {
    long deadline = System.currentTimeMillis() + PATIENCE;
    while (!expected.equals(probe.call()) && System.currentTimeMillis() < deadline) {
      Thread.sleep(5);
    }
    equal(probe.call(), expected);
  }

  /** Lets the Rust side of the test look at the glass or act on the daemon. */
  static void stopAt(String step) throws IOException {
    System.out.println(step);
    equal(System.in.read(), (int) '\n');
  }
}
