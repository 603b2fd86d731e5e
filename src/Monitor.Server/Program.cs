using System.Globalization;
using System.Text;
using OperatorMonitor.Server.Cli;

// What the product prints and parses is the same on every machine.
CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return await OpmonCli.RunAsync(args);
