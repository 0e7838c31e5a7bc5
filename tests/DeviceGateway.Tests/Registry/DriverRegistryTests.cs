using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Registry;

namespace Bridge.DeviceGateway.Tests.Registry;

public sealed class DriverRegistryTests
{
    [Fact]
    public void Every_model_that_a_file_may_name_has_one_driver() =>
        Assert.Equal(InstrumentModels.All, DriverRegistry.All.Select(driver => driver.Capabilities));
}
