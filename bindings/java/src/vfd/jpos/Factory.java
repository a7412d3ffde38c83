package vfd.jpos;

import jpos.JposConst;
import jpos.JposException;
import jpos.config.JposEntry;
import jpos.loader.JposServiceInstance;
import jpos.loader.JposServiceInstanceFactory;
import jpos.services.LineDisplayService110;
import jpos.services.LineDisplayService111;
import jpos.services.LineDisplayService112;
import jpos.services.LineDisplayService113;
import jpos.services.LineDisplayService114;
import jpos.services.LineDisplayService115;
import jpos.services.LineDisplayService18;
import jpos.services.LineDisplayService19;

/** The factoryClass for jpos.xml. The property "display" of the entry names a display. */
public final class Factory implements JposServiceInstanceFactory {
  private static final int NEWEST_MINOR = 15;
  private static final int OLDEST_MINOR = 7;

  /**
   * Makes the service of the newest version that the till's jpos has. A class cannot be loaded if
   * one of its interfaces is missing, so each version has a class.
   */
  @Override
  public JposServiceInstance createInstance(String logicalName, JposEntry entry)
      throws JposException {
    Object display = entry.getPropertyValue("display");
    Throwable failure = null;
    for (int minor = NEWEST_MINOR; minor >= OLDEST_MINOR; minor--) {
      try {
        Class<?> type = Class.forName(Factory.class.getName() + "$Service1" + minor);
        Service service = (Service) type.getDeclaredConstructor().newInstance();
        service.configure(display == null ? "" : display.toString().trim(), minor);
        return service;
      } catch (ReflectiveOperationException | NoClassDefFoundError missing) {
        failure = missing;
      }
    }
    throw new JposException(
        JposConst.JPOS_E_NOSERVICE,
        "cannot load the service (" + failure + "); put jpos 1.7 or later on the class path");
  }

  static final class Service17 extends Service {}

  static final class Service18 extends Service implements LineDisplayService18 {}

  static final class Service19 extends Service implements LineDisplayService19 {}

  static final class Service110 extends Service implements LineDisplayService110 {}

  static final class Service111 extends Service implements LineDisplayService111 {}

  static final class Service112 extends Service implements LineDisplayService112 {}

  static final class Service113 extends Service implements LineDisplayService113 {}

  static final class Service114 extends Service implements LineDisplayService114 {}

  static final class Service115 extends Service implements LineDisplayService115 {}
}
