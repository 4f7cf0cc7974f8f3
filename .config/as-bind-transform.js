// Describes a module's exports to as-bind, whose own transform predates this compiler. It adds the layout of each
// class, so that a result object can be read. The compiler loads this file itself, so it is plain JavaScript.
import { FunctionPrototype, PropertyPrototype } from 'assemblyscript';

export default class AsBindTransform {
  typeIds = {};

  /** Returns the name of a type, and records it if it is a class. */
  describe(type) {
    const target = type.getClass();
    if (!target) return type.toString();
    const fields = [...target.members.values()]
      .filter((member) => member instanceof PropertyPrototype && member.isField)
      .map(({ name, instance }) => ({ name, offset: instance.memoryOffset, type: this.describe(instance.type) }));
    this.typeIds[target.internalName] = { id: target.id, byteSize: target.nextMemoryOffset, fields };
    return target.internalName;
  }

  afterCompile(module) {
    const exportedFunctions = {};
    for (const [name, element] of this.program.filesByName.get('dsp-as/offline').exports) {
      if (!(element instanceof FunctionPrototype)) continue;
      const { parameterTypes, returnType } = element.instances.get('').signature;
      const parameters = parameterTypes.map((type) => this.describe(type));
      exportedFunctions[name] = { returnType: this.describe(returnType), parameters };
    }
    const bindings = { typeIds: this.typeIds, importedFunctions: {}, exportedFunctions };
    module.addCustomSection('as-bind_bindings', new TextEncoder().encode(JSON.stringify(bindings)));
  }
}
