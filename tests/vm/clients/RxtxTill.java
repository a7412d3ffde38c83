import gnu.io.CommPortIdentifier;
import gnu.io.SerialPort;
import java.util.Scanner;

/** Sends each line of input to a port by open, write and close, and then echoes it. */
final class RxtxTill {
  public static void main(String[] args) throws Exception {
    Scanner input = new Scanner(System.in);
    while (input.hasNextLine()) {
      String line = input.nextLine();
      SerialPort port = (SerialPort) CommPortIdentifier.getPortIdentifier(args[0]).open("till", 0);
      port.setSerialPortParams(9600, 8, 1, SerialPort.PARITY_ODD);
      port.setDTR(true);
      port.getOutputStream().write("\f".concat(line).getBytes());
      port.close();
      System.out.println(line);
    }
  }
}
