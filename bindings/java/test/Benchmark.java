package vfd.jpos;

import static jpos.LineDisplayConst.DISP_DT_NORMAL;

import java.util.Arrays;
import java.util.Locale;
import jpos.LineDisplay;

/** Times displayTextAt under the real control, each call with a whole row that has changed. */
final class Benchmark {
  public static void main(String[] arguments) throws Exception {
    LineDisplay display = Checks.enabled();
    time(display, "20 ms apart, from the start of Java", 500, 20);
    time(display, "back to back", 10_000, 0);
    display.close();
  }

  private static void time(LineDisplay display, String how, int calls, int pause) throws Exception {
    double[] times = new double[calls];
    for (int call = 0; call < calls; call++) {
      String row = String.format(Locale.ROOT, "TOTAL %14.2f", call * 1.29);
      long start = System.nanoTime();
      display.displayTextAt(1, 0, row, DISP_DT_NORMAL);
      times[call] = (System.nanoTime() - start) / 1e6;
      Thread.sleep(pause);
    }
    Arrays.sort(times);
    System.out.printf(
        Locale.ROOT,
        "displayTextAt, %d calls %s: median %.3f ms, p99 %.3f ms%n",
        calls,
        how,
        times[calls / 2],
        times[calls * 99 / 100]);
  }
}
