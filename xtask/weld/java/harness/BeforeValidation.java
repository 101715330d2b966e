package harness;

import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.spi.AfterBeanDiscovery;
import jakarta.enterprise.inject.spi.Extension;

/** Runs a step just before validation, when Weld has set up all its services. */
public class BeforeValidation implements Extension {
    private final Runnable step;

    BeforeValidation(Runnable step) {
        this.step = step;
    }

    void run(@Observes AfterBeanDiscovery event) {
        step.run();
    }
}
