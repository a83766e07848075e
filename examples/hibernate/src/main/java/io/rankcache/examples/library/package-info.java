/** An entity that Hibernate caches in rankcache. Two properties files do all the wiring. */
package io.rankcache.examples.library;
