import java.util.Scanner;
import jssc.SerialPort;
import jssc.SerialPortException;

/** Sends each line of input to a port by open, write and close, and then echoes it. */
final class JsscTill {
  public static void main(String[] args) throws SerialPortException {
    Scanner input = new Scanner(System.in);
    while (input.hasNextLine()) {
      String line = input.nextLine();
      SerialPort port = new SerialPort(args[0]);
      boolean sent = port.openPort()
          && port.setParams(9600, 8, 1, SerialPort.PARITY_ODD)
          && port.setDTR(true)
          && port.isDSR()
          && port.writeString("\f".concat(line))
          && port.purgePort(SerialPort.PURGE_TXCLEAR)
          && port.closePort();
      if (!sent) {
        throw new IllegalStateException("a call failed");
      }
      System.out.println(line);
    }
  }
}
