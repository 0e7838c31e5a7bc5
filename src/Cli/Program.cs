using Bridge.Cli;
using Bridge.Cli.Shell;

using var stop = new StopSignal();
var terminal = Terminal.ForConsole(stop.Token);
stop.Forced += terminal.WarnOfLiveOutputs;
return await Application.RunAsync(args, terminal);
