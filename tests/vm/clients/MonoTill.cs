// Sends each line of input to the port that is named, by open, write and close, and then echoes it.
using System;
using System.IO.Ports;

[assembly: CLSCompliant(true)]
[assembly: System.Reflection.AssemblyVersion("1.0")]

static class MonoTill
{
    static void Main(string[] args)
    {
        string line;
        while ((line = Console.ReadLine()) != null)
        {
            using (var port = new SerialPort(args[0], 9600, Parity.Odd, 8, StopBits.One))
            {
                port.DtrEnable = true;
                port.Open();
                if (!port.DsrHolding || !port.CtsHolding || !port.CDHolding)
                    throw new InvalidOperationException("a modem line is down");
                port.Write("\f" + line);
            }
            Console.WriteLine(line);
        }
    }
}
