//! Writes types as a programmer would.

use super::{Program, Type, TypeKind, Variance};

/// Past this many bytes the rest of a type is left out, since one can be exponentially long.
const LONGEST: usize = 600;

impl Program {
    pub fn show(&self, ty: Type) -> String {
        let mut text = String::new();
        self.write_type(ty, &mut text);
        text
    }

    fn write_type(&self, ty: Type, text: &mut String) {
        if text.len() > LONGEST {
            return text.push('…');
        }
        match self.types.kind(ty) {
            TypeKind::Class(class, arguments) => {
                text.push_str(self.classes[class].name.as_str());
                let own = &arguments[self.declared.classes[class].inherited_generics..];
                if !own.is_empty() {
                    self.write_list(["<", "、", ">"], own, text);
                }
            }
            TypeKind::Nullable(inner) => {
                self.write_operand(inner, text);
                text.push('?');
            }
            TypeKind::Function { has_receiver, parameters, result } => {
                if has_receiver {
                    self.write_operand(parameters[0], text);
                    text.push('.');
                }
                self.write_list(["(", "、", ")"], &parameters[usize::from(has_receiver)..], text);
                self.write_type(result, text);
            }
            TypeKind::Parameter(parameter) => text.push_str(self.type_parameters[parameter].name.as_str()),
            TypeKind::Projection(variance, inner) => {
                text.push_str(if variance == Variance::In { "入 " } else { "出 " });
                self.write_type(inner, text);
            }
            TypeKind::Star => text.push('*'),
            TypeKind::Intersection(parts) => self.write_list(["", " 且 ", ""], &parts, text),
            TypeKind::Variable(_) | TypeKind::Error => text.push('…'),
        }
    }

    /// Writes a type that `?` or `.` follows.
    fn write_operand(&self, ty: Type, text: &mut String) {
        match self.types.kind(ty) {
            TypeKind::Function { .. } | TypeKind::Intersection(_) => {
                self.write_list(["(", "", ")"], &[ty], text)
            }
            _ => self.write_type(ty, text),
        }
    }

    fn write_list(&self, [open, separator, close]: [&str; 3], types: &[Type], text: &mut String) {
        text.push_str(open);
        for (index, &ty) in types.iter().enumerate() {
            if index > 0 {
                text.push_str(separator);
            }
            self.write_type(ty, text);
        }
        text.push_str(close);
    }
}
