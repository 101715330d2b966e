package harness;

import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.Decorator;
import jakarta.enterprise.inject.spi.InjectionPoint;
import java.lang.reflect.InvocationTargetException;
import java.util.Collection;
import java.util.Set;
import org.jboss.weld.bean.CommonBean;
import org.jboss.weld.bootstrap.BeanDeployerEnvironment;
import org.jboss.weld.bootstrap.BeanDeployment;
import org.jboss.weld.bootstrap.Validator;
import org.jboss.weld.environment.deployment.WeldDeployment;
import org.jboss.weld.manager.BeanManagerImpl;

/**
 * Weld's own checks, none added and none changed. Where Weld would stop at a problem, this notes
 * it and goes on, so that an invalid wiring can be compared in full.
 */
final class PatientValidator extends Validator {
    private final Findings findings;

    PatientValidator(Findings findings) {
        super(Set.of(), null);
        this.findings = findings;
    }

    @Override
    public void validateDeployment(BeanManagerImpl manager, BeanDeployment deployment) {
        // Weld SE keeps its own beans in a second archive, which lacks the wiring's beans.xml.
        if (!deployment.getBeanDeploymentArchive().getId().equals(WeldDeployment.SYNTHETIC_BDA_ID)) {
            return;
        }

        findings.beans(manager);
        if (passes(() -> super.validateDeployment(manager, deployment))) {
            return;
        }

        // The steps that a failure of an earlier one has cut off.
        BeanDeployerEnvironment environment = deployment.getBeanDeployer().getEnvironment();
        passes(() -> validateSpecialization(manager));
        passes(() -> validateDisposers(environment));
        passes(() -> validateObserverMethods(environment.getObservers(), manager));
        passes(() -> validateBeanNames(manager));
    }

    @Override
    public void validateBeans(Collection<? extends Bean<?>> beans, BeanManagerImpl manager) {
        passes(() -> super.validateBeans(beans, manager));
    }

    @Override
    protected void validateGeneralBean(Bean<?> bean, BeanManagerImpl manager) {
        if (findings.isDisabled(bean.getBeanClass())) {
            checkDisabled(() -> super.validateGeneralBean(bean, manager));
        } else {
            passes(() -> super.validateGeneralBean(bean, manager));
        }
    }

    @Override
    protected void validateDecorator(
            Decorator<?> decorator, Collection<CommonBean<?>> specialized, BeanManagerImpl manager) {
        passes(() -> super.validateDecorator(decorator, specialized, manager));
    }

    @Override
    public void validateInjectionPointForDeploymentProblems(
            InjectionPoint point, Bean<?> bean, BeanManagerImpl manager) {
        if (findings.isDisabled(point.getMember().getDeclaringClass())) {
            checkDisabled(() -> super.validateInjectionPointForDeploymentProblems(point, bean, manager));
            return;
        }

        boolean isUnproxyable = false;
        try {
            super.validateInjectionPointForDeploymentProblems(point, bean, manager);
        } catch (RuntimeException problem) {
            isUnproxyable = findings.problem(problem).contains(Findings.UNPROXYABLE);
        }
        findings.point(point, isUnproxyable, manager);
    }

    private void validateDisposers(BeanDeployerEnvironment environment) {
        try {
            var method = Validator.class.getDeclaredMethod("validateDisposalMethods", BeanDeployerEnvironment.class);
            method.setAccessible(true);
            method.invoke(this, environment);
        } catch (InvocationTargetException thrown) {
            findings.problem(thrown.getCause());
        } catch (ReflectiveOperationException missing) {
            throw new AssertionError("this Weld validates disposers in another way", missing);
        }
    }

    private void checkDisabled(Runnable check) {
        try {
            check.run();
        } catch (RuntimeException problem) {
            findings.problemInDisabledBean();
        }
    }

    private boolean passes(Runnable check) {
        try {
            check.run();
            return true;
        } catch (RuntimeException problem) {
            findings.problem(problem);
            return false;
        }
    }
}
