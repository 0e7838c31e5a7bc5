using Bridge.Cli.Shell;

using var stop = new StopSignal();
return await Application.RunAsync(args, Terminal.ForConsole(stop.Token));
