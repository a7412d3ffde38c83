import java.io.File;
import java.util.concurrent.Semaphore;
import jssc.SerialPort;
import jssc.SerialPortEvent;
import jssc.SerialPortEventListener;
import jssc.SerialPortException;

/** Listens on a port until /run/done exists, and then waits for the event of a reply. */
final class JsscListener implements SerialPortEventListener {
  private final Semaphore replies = new Semaphore(0);

  @Override
  public void serialEvent(SerialPortEvent event) {
    if (event.isRXCHAR()) {
      replies.release();
    }
  }

  public static void main(String[] args) throws SerialPortException, InterruptedException {
    JsscListener listener = new JsscListener();
    SerialPort port = new SerialPort(args[0]);
    port.openPort();
    port.addEventListener(listener);
    System.out.println("listening");
    while (!new File("/run/done").exists()) {
      Thread.sleep(500);
    }
    port.writeString("\033[5n");
    listener.replies.acquire();
    System.out.println("heard ".concat(port.readString().substring(1)));
    port.closePort();
  }
}
