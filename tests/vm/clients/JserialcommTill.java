import com.fazecast.jSerialComm.SerialPort;
import java.nio.charset.StandardCharsets;
import java.util.Scanner;

/** Sends each line of input to a port by open, write and close, and then echoes it. */
final class JserialcommTill {
  public static void main(String[] args) {
    Scanner input = new Scanner(System.in);
    while (input.hasNextLine()) {
      String line = input.nextLine();
      byte[] bytes = "\f".concat(line).getBytes(StandardCharsets.UTF_8);
      SerialPort port = SerialPort.getCommPort(args[0]);
      boolean sent = port.setComPortParameters(9600, 8, 1, SerialPort.ODD_PARITY)
          && port.openPort(0)
          && port.setDTR()
          && port.getDSR()
          && port.writeBytes(bytes, bytes.length) == bytes.length
          && port.closePort();
      if (!sent) {
        throw new IllegalStateException("a call failed with errno " + port.getLastErrorCode());
      }
      System.out.println(line);
    }
  }
}
